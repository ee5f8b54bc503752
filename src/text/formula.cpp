#include "text/formula.hpp"

#include <fmt/format.h>
#include <muParser.h>

#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <optional>
#include <stdexcept>

#include "text/text.hpp"

namespace catmood {
namespace {

/// muparser reads `x=0.5 ? 1 : 2` as an assignment to x.
bool has_assignment(std::string_view text) {
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool comparison = std::string_view("<>!=").find(text[i]) != std::string_view::npos;
    if (comparison && text.substr(i + 1, 1) == "=") {
      ++i;
    } else if (text[i] == '=') {
      return true;
    }
  }
  return false;
}

/// muparser reads `0.2<x<0.5` as `(0.2<x)<0.5`, which nobody means.
bool has_chained_comparison(std::string_view text) {
  std::string compared(1, 0);  // for each open bracket: whether its present operand has a < or >
  for (const char c : text) {
    if (c == '(') compared.push_back(0);
    if (c == ')' && compared.size() > 1) compared.pop_back();
    if (std::string_view("?:&|,").find(c) != std::string_view::npos) compared.back() = 0;
    if ((c == '<' || c == '>') && compared.back()++ != 0) return true;
  }
  return false;
}

void define_names(mu::Parser& parser) {
  // muparser's own _pi has 13 digits, and its log has changed its base between versions.
  parser.DefineConst("pi", std::numbers::pi);
  parser.DefineConst("_pi", std::numbers::pi);
  parser.DefineConst("inf", std::numeric_limits<double>::infinity());
  parser.DefineFun("log", +[](double x) { return std::log(x); });
  // Its own are built from log, and lose digits: asinh(-1e9) is -inf, and log2(2^29) is not 29.
  parser.DefineFun("log2", +[](double x) { return std::log2(x); });
  parser.DefineFun("asinh", +[](double x) { return std::asinh(x); });
  parser.DefineFun("acosh", +[](double x) { return std::acosh(x); });
  parser.DefineFun("atanh", +[](double x) { return std::atanh(x); });
  parser.DefineFun("erf", +[](double x) { return std::erf(x); });
  parser.DefineFun("floor", +[](double x) { return std::floor(x); });
  parser.DefineFun("pow", +[](double x, double y) { return std::pow(x, y); });
}

}  // namespace

struct Formula::Parser {
  mu::Parser parser;
  std::array<double, 3> values{};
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
  if (has_assignment(text))
    throw std::invalid_argument("a single = would assign. Write == to compare.");
  if (has_chained_comparison(text)) {
    throw std::invalid_argument(
        fmt::format("comparisons cannot be chained. Write a<{0} && {0}<b.", names[0]));
  }
  if (lower_case(text).find("rnd") != std::string::npos)
    throw std::invalid_argument("random numbers would differ between ranks and runs");
  mu::Parser& parser = parser_->parser;
  try {
    // The optimiser regroups products and sums, which changes how they round.
    parser.EnableOptimizer(false);
    define_names(parser);
    for (std::size_t i = 0; i < names.size(); ++i)
      parser.DefineVar(names[i], &parser_->values.at(i));
    parser.SetExpr(lower_case(text));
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

double Formula::operator()(double first, double second, double third) const {
  if (const std::optional<double> constant = parser_->constant) return *constant;
  parser_->values = {first, second, third};
  return parser_->parser.Eval();
}

bool Formula::uses(const std::string& variable) const {
  return !is_constant() && parser_->parser.GetUsedVar().contains(variable);
}

bool Formula::is_constant() const { return parser_->constant.has_value(); }

}  // namespace catmood
