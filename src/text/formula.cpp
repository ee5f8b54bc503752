#include "text/formula.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <cstdlib>
#include <map>
#include <numbers>
#include <stdexcept>
#include <utility>

#include "text/text.hpp"

namespace catmood {
namespace formula {
namespace {

using Values = Formula::Values;
using Function = Formula::Function;
using Binary = double (*)(double, double);
template <class Meaning>
using Words = std::map<std::string, Meaning>;

constexpr int deepest_nesting = 1000;

double truth(bool holds) { return holds ? 1 : 0; }

const Words<double> constants{{"pi", std::numbers::pi},
                              {"_pi", std::numbers::pi},
                              {"_e", std::numbers::e},
                              {"inf", INFINITY},
                              {"infinity", INFINITY}};
// clang-format off
const Words<double (*)(double)> functions{
    {"sin", sin}, {"cos", cos}, {"tan", tan}, {"asin", asin}, {"acos", acos}, {"atan", atan},
    {"sinh", sinh}, {"cosh", cosh}, {"tanh", tanh}, {"asinh", asinh}, {"acosh", acosh},
    {"atanh", atanh}, {"exp", exp}, {"log", log}, {"ln", log}, {"log2", log2}, {"log10", log10},
    {"sqrt", sqrt}, {"erf", erf}, {"floor", floor},
    {"abs", [](double a) { return a >= 0 ? a : -a; }},
    {"rint", [](double a) { return floor(a + 0.5); }},
    {"sign", [](double a) { return truth(a > 0) - truth(a < 0); }}};
const Words<Binary> comparisons{
    {"<", [](double a, double b) { return truth(a < b); }},
    {"<=", [](double a, double b) { return truth(a <= b); }},
    {">", [](double a, double b) { return truth(a > b); }},
    {">=", [](double a, double b) { return truth(a >= b); }},
    {"==", [](double a, double b) { return truth(a == b); }},
    {"!=", [](double a, double b) { return truth(a != b); }}};
const Words<std::string> synonyms{
    {"**", "^"}, {"and", "&&"}, {"&", "&&"}, {"or", "||"}, {"|", "||"}, {"not", "!"}, {"~", "!"}};
// clang-format on
const Words<std::string> hints{
    {"=", "Write == to compare."},
    {",", "Write decimals with a point, as in 0.9."},
    {"if", "Write condition ? a : b."},
    {"rnd", "Use a table: random numbers would differ between ranks and runs."}};

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || c == '_'; }

const char* after_digits(const char* text) {
  while (is_digit(*text)) ++text;
  return text;
}

/// Of the number, name or operator that starts the text.
std::size_t token_length(const char* text) {
  const char* end = after_digits(text);
  if (end != text || (text[0] == '.' && is_digit(text[1]))) {
    if (*end == '.') end = after_digits(end + 1);
    const bool has_letter = *end == 'e' || *end == 'd';
    const int digit = has_letter && (end[1] == '+' || end[1] == '-') ? 2 : 1;
    if (has_letter && is_digit(end[digit])) end = after_digits(end + digit);
  } else if (is_letter(*end)) {
    while (is_letter(*end) || is_digit(*end)) ++end;
  } else {
    const std::string two{text[0], text[1]};
    end += comparisons.contains(two) || two == "**" || two == "&&" || two == "||" ? 2 : 1;
    while ((static_cast<unsigned char>(*end) & 0xC0U) == 0x80) ++end;  // the rest of a character
  }
  return static_cast<std::size_t>(end - text);
}

/// A condition is 1 or 0, and any number but 0 counts as true.
struct Term {
  Function value;
  bool is_condition = false;
};

Term constant(double value) {
  return {[value](const Values& /*at*/) { return value; }};
}

template <class Operation>
Term applied(Operation operation, Term a) {
  return {[operation, a = std::move(a.value)](const Values& at) { return operation(a(at)); }};
}

template <class Operation>
Term applied(Operation operation, Term a, Term b) {
  return {[operation, a = std::move(a.value), b = std::move(b.value)](const Values& at) {
    return static_cast<double>(operation(a(at), b(at)));
  }};
}

Term chosen(Term condition, Term yes, Term no) {
  return {[condition = std::move(condition.value), yes = std::move(yes.value),
           no = std::move(no.value)](const Values& at) {
    return condition(at) != 0 ? yes(at) : no(at);
  }};
}

/// Recursive descent, with a method for each level of precedence, from the loosest.
class Parser {
 public:
  Parser(std::string text, std::vector<std::string> variables, std::vector<std::string>& used)
      : text_(std::move(text)), variables_(std::move(variables)), used_(used) {
    advance();
  }

  Function whole() {
    Term term = choice();
    expect("");
    return std::move(term.value);
  }

 private:
  void advance() {
    at_ = std::min(text_.find_first_not_of(" \t\r\n\f\v", at_ + token_.size()), text_.size());
    token_ = text_.substr(at_, at_ < text_.size() ? token_length(&text_[at_]) : 0);
  }

  bool take(const std::string& wanted) {
    if ((synonyms.contains(token_) ? synonyms.at(token_) : token_) != wanted) return false;
    advance();
    return true;
  }

  void expect(const std::string& wanted) {
    if (take(wanted)) return;
    if (token_.empty()) refuse(fmt::format("a {} is missing at its end.", wanted));
    refuse(token_, "is out of place");
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    throw std::invalid_argument(
        fmt::format("not a number or a formula in {}: {}", joined(variables_), cause));
  }

  [[noreturn]] void refuse(const std::string& token, const char* fault) const {
    refuse(fmt::format("{} {}.{}", shown(token), fault,
                       hints.contains(token) ? " " + hints.at(token) : ""));
  }

  Term nested(Term (Parser::*level)()) {
    if (++depth_ > deepest_nesting) refuse("it is nested too deeply.");
    Term term = (this->*level)();
    --depth_;
    return term;
  }

  Term choice() {
    Term condition = conjunction();
    while (take("||"))
      condition = {applied(std::logical_or(), std::move(condition), conjunction()).value, true};
    if (!take("?")) return condition;
    Term yes = nested(&Parser::choice);
    expect(":");
    return chosen(std::move(condition), std::move(yes), nested(&Parser::choice));
  }

  Term conjunction() {
    Term term = negation();
    while (take("&&"))
      term = {applied(std::logical_and(), std::move(term), negation()).value, true};
    return term;
  }

  /// It takes no number, since C and Python disagree on what !x + 1 means.
  Term negation() {
    if (!take("!")) return comparison();
    Term term = nested(&Parser::negation);
    if (!term.is_condition) refuse("! needs a condition, such as !(x > 0).");
    return {applied([](double a) { return 1 - a; }, std::move(term)).value, true};
  }

  /// As in mathematics, 0 < x < 1 means both.
  Term comparison() {
    Term first = sum();
    std::vector<std::pair<Binary, Function>> links;
    for (bool has_equality = false; comparisons.contains(token_);) {
      has_equality = has_equality || token_ == "==" || token_ == "!=";
      if (has_equality && !links.empty()) refuse("== and != cannot be chained. Use brackets.");
      const Binary compare = comparisons.at(token_);
      advance();
      links.emplace_back(compare, sum().value);
    }
    if (links.empty()) return first;
    return {[first = std::move(first.value), links = std::move(links)](const Values& at) {
              double left = first(at);
              for (const auto& [compare, operand] : links) {
                const double right = operand(at);
                if (compare(std::exchange(left, right), right) == 0) return 0.0;
              }
              return 1.0;
            },
            true};
  }

  Term sum() {
    for (Term term = product();;) {
      if (take("+"))
        term = applied(std::plus(), std::move(term), product());
      else if (take("-"))
        term = applied(std::minus(), std::move(term), product());
      else
        return term;
    }
  }

  Term product() {
    for (Term term = power();;) {
      if (take("*"))
        term = applied(std::multiplies(), std::move(term), power());
      else if (take("/"))
        term = applied(std::divides(), std::move(term), power());
      else
        return term;
    }
  }

  /// With its sign: -x^2 is -(x^2).
  Term power() {
    if (take("+")) return nested(&Parser::power);
    if (take("-")) return applied(std::negate(), nested(&Parser::power));
    Term base = operand();
    if (!take("^")) return base;
    return applied(Binary{pow}, std::move(base), nested(&Parser::power));
  }

  Term operand() {
    if (take("(")) {
      Term inner = nested(&Parser::choice);
      expect(")");
      return inner;
    }
    std::string word = token_;
    if (word.empty()) refuse("it ends too early.");
    advance();
    if (is_digit(word[0]) || (word[0] == '.' && word.size() > 1)) {
      if (const auto value = parse_number(word)) return constant(*value);
      // Too small for a double is as good as 0.
      std::ranges::replace(word, 'd', 'e');
      if (std::strtod(word.c_str(), nullptr) < 1) return constant(0);
      refuse(word, "is too large");
    }
    if (!is_letter(word[0])) refuse(word, "is out of place");
    if (take("(")) return call(word);
    if (constants.contains(word)) return constant(constants.at(word));
    const auto variable = find_name(variables_, word);
    if (!variable) refuse(word, "is unknown");
    used_.push_back(word);
    return {[which = *variable](const Values& at) { return at[which]; }};
  }

  Term call(const std::string& name) {
    static const Words<Binary> of_two{{"pow", pow}, {"atan2", atan2}};
    const Binary add = [](double a, double b) { return a + b; };
    const Words<Binary> of_many{{"min", [](double a, double b) { return std::min(a, b); }},
                                {"max", [](double a, double b) { return std::max(a, b); }},
                                {"sum", add},
                                {"avg", add}};
    if (!functions.contains(name) && !of_two.contains(name) && !of_many.contains(name) &&
        name != "select")
      refuse(name, "is no function");
    std::vector<Term> all;
    do all.push_back(nested(&Parser::choice));
    while (take(","));
    expect(")");
    if (functions.contains(name) && all.size() == 1)
      return applied(functions.at(name), std::move(all[0]));
    if (of_two.contains(name) && all.size() == 2)
      return applied(of_two.at(name), std::move(all[0]), std::move(all[1]));
    if (name == "select" && all.size() == 3)
      return chosen(std::move(all[0]), std::move(all[1]), std::move(all[2]));
    if (!of_many.contains(name)) refuse(name, "has the wrong number of arguments");
    const bool adds = of_many.at(name) == add;
    Term term = adds ? constant(0) : Term{std::move(all[0].value)};
    for (std::size_t i = adds ? 0 : 1; i < all.size(); ++i)
      term = applied(of_many.at(name), std::move(term), std::move(all[i]));
    if (name != "avg") return term;
    return applied(std::divides(), std::move(term), constant(static_cast<double>(all.size())));
  }

  std::string text_;
  std::vector<std::string> variables_;
  std::vector<std::string>& used_;
  std::string token_;
  std::size_t at_ = 0;
  int depth_ = 0;
};

}  // namespace
}  // namespace formula

Formula::Formula(const std::string& text, const std::string& variables) {
  if (text.size() > max_formula_length) {
    throw std::invalid_argument(fmt::format(
        "a formula may have {} characters at most, and this has {}. Use -init_file for long data.",
        max_formula_length, text.size()));
  }
  function_ = formula::Parser(lower_case(plain_text(text)), split(variables, ','), used_).whole();
  if (is_constant()) function_ = formula::constant(function_({})).value;
}

bool Formula::uses(const std::string& variable) const {
  return find_name(used_, variable).has_value();
}

}  // namespace catmood
