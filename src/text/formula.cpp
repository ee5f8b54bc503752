#include "text/formula.hpp"

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>
#include <optional>
#include <stdexcept>
#include <utility>

#include "text/text.hpp"

namespace catmood {
namespace {

/// Removes the name, number or operator that starts the text, and returns it in muparser's
/// spelling.
std::string take_token(std::string_view& text) {
  static const std::map<std::string, std::string> synonyms{
      {"**", "^"}, {"and", "&&"}, {"&", "&&"}, {"or", "||"}, {"|", "||"}, {"not", "!"}, {"~", "!"}};
  static const std::vector<std::string> pairs{"<=", ">=", "==", "!=", "**", "&&", "||"};
  std::size_t length = text.find_first_not_of("abcdefghijklmnopqrstuvwxyz_0123456789.");
  if (length == 0) length = find_name(pairs, text.substr(0, 2)) ? 2 : 1;
  std::string token(text.substr(0, length));
  text.remove_prefix(token.size());
  if (token == "=") throw std::invalid_argument("a single = would assign. Write == to compare.");
  // Fortran's 1d-3.
  const std::size_t letter = token.find_first_not_of("0123456789.");
  if (letter > 0 && letter < token.size() && token[letter] == 'd') token[letter] = 'e';
  return synonyms.contains(token) ? synonyms.at(token) : token;
}

/// What stands between two of && || ? : and the comma: operands, with comparisons between them.
struct Clause {
  std::vector<std::string> operands{""};
  std::vector<std::string> comparisons;
  std::string last_bracket;
  int negations = 0;

  /// muparser has no `!`, and would read `0.2<x<0.5` as `(0.2<x)<0.5`.
  [[nodiscard]] std::string text() const {
    const auto inequalities = std::ranges::count_if(
        comparisons, [](const std::string& each) { return each != "==" && each != "!="; });
    if (inequalities > 1 && inequalities < std::ssize(comparisons))
      throw std::invalid_argument("== and != cannot stand in a chain of < or >. Use brackets.");
    // C and Python disagree on what !x + 1 means.
    if (negations > 0 && comparisons.empty() && trimmed(operands[0]) != last_bracket)
      throw std::invalid_argument("! needs a condition, such as !(x > 0).");
    std::string all = operands[0];
    for (std::size_t i = 0; i < comparisons.size(); ++i)
      all +=
          (i > 0 && inequalities > 1 ? "&&" + operands[i] : "") + comparisons[i] + operands[i + 1];
    if (all.size() > 4 * max_formula_length) throw std::invalid_argument("it is nested too deeply");
    return negations == 0 ? all : fmt::format("({}){}0", all, negations % 2 == 1 ? "==" : "!=");
  }
};

/// What has been read within one pair of brackets, or outside all.
struct Nesting {
  std::string done;
  Clause clause;
};

/// The text in muparser's grammar. Brackets may nest too deeply for a recursion.
std::string rewritten(std::string_view text) {
  static const std::vector<std::string> separators{"&&", "||", "?", ":", ","};
  static const std::vector<std::string> comparisons{"<", "<=", ">", ">=", "==", "!="};
  std::vector<Nesting> open(1);
  const auto close = [&](const std::string& bracket) {
    const std::string inner = "(" + open.back().done + open.back().clause.text() + bracket;
    open.pop_back();
    Clause& outer = open.back().clause;
    outer.last_bracket = inner;
    outer.operands.back() = std::string(trimmed(outer.operands.back())) + inner;
  };
  while (!text.empty()) {
    const std::string token = take_token(text);
    auto& [done, clause] = open.back();
    std::string& operand = clause.operands.back();
    if (token == "(") {
      open.emplace_back();
    } else if (token == ")" && open.size() > 1) {
      close(token);
    } else if (find_name(separators, token)) {
      done += std::exchange(clause, {}).text() + token;
    } else if (find_name(comparisons, token)) {
      clause.comparisons.push_back(token);
      clause.operands.emplace_back();
    } else if (token == "!" && clause.comparisons.empty() && trimmed(operand).empty()) {
      ++clause.negations;
    } else {
      operand += token;
    }
  }
  // muparser names the brackets that are missing.
  while (open.size() > 1) close("");
  return open[0].done + open[0].clause.text();
}

void define_names(mu::Parser& parser) {
  // muparser's own _pi has 13 digits, and its log has changed its base between versions.
  parser.DefineConst("pi", std::numbers::pi);
  parser.DefineConst("_pi", std::numbers::pi);
  parser.DefineConst("inf", HUGE_VAL);
  parser.DefineConst("infinity", HUGE_VAL);
  parser.DefineFun("log", +[](double x) { return std::log(x); });
  // Its own are built from log, and lose digits: asinh(-1e9) is -inf, and log2(2^29) is not 29.
  parser.DefineFun("log2", +[](double x) { return std::log2(x); });
  parser.DefineFun("asinh", +[](double x) { return std::asinh(x); });
  parser.DefineFun("acosh", +[](double x) { return std::acosh(x); });
  parser.DefineFun("atanh", +[](double x) { return std::atanh(x); });
  parser.DefineFun("erf", +[](double x) { return std::erf(x); });
  parser.DefineFun("floor", +[](double x) { return std::floor(x); });
  parser.DefineFun("pow", +[](double x, double y) { return std::pow(x, y); });
  parser.DefineFun("select", +[](double c, double yes, double no) { return c != 0 ? yes : no; });
  parser.DefineInfixOprt("--", +[](double x) { return x; });
}

}  // namespace

struct Formula::Parser {
  mu::Parser parser;
  Arguments values{};
  std::optional<double> constant;
};

Formula::Formula(const std::string& text, const std::string& variables)
    : parser_(std::make_unique<Parser>()) {
  const std::vector<std::string> names = split(variables, ',');
  if (text.size() > max_formula_length) {
    throw std::invalid_argument(fmt::format(
        "a formula may have {} characters at most, and this has {}. Use -init_file for long data.",
        max_formula_length, text.size()));
  }
  parser_->constant = parse_number(text);
  if (parser_->constant) return;
  const std::string plain = lower_case(plain_text(text));
  if (plain.find("rnd") != std::string::npos)
    throw std::invalid_argument("random numbers would differ between ranks and runs");
  mu::Parser& parser = parser_->parser;
  try {
    // The optimiser regroups products and sums, which changes how they round.
    parser.EnableOptimizer(false);
    define_names(parser);
    for (std::size_t i = 0; i < names.size(); ++i)
      parser.DefineVar(names[i], &parser_->values.at(i));
    parser.SetExpr(rewritten(plain));
    const double value = parser.Eval();
    if (parser.GetNumResults() != 1) {
      throw std::invalid_argument(
          "a comma separates two values here. Write decimals with a point, as in 0.9.");
    }
    if (parser.GetUsedVar().empty()) parser_->constant = value;
  } catch (const mu::ParserError& error) {
    throw std::invalid_argument(fmt::format("not a number or a formula in {}: {}", joined(names),
                                            as_utf8(trimmed(error.GetMsg()))));
  }
}

Formula::Formula(Formula&& other) noexcept = default;
Formula& Formula::operator=(Formula&& other) noexcept = default;
Formula::~Formula() = default;

double Formula::operator()(const Arguments& values) const {
  if (const std::optional<double> constant = parser_->constant) return *constant;
  parser_->values = values;
  return parser_->parser.Eval();
}

bool Formula::uses(const std::string& variable) const {
  return !is_constant() && parser_->parser.GetUsedVar().contains(variable);
}

bool Formula::is_constant() const { return parser_->constant.has_value(); }

}  // namespace catmood
