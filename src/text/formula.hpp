#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

namespace catmood {

constexpr std::size_t max_formula_length = 4096;

/// A user's formula in up to three variables. Letter case does not matter. catmood.Model has the
/// same grammar, in equations/syntax.py; tests/data/formulas.txt holds the two together.
class Formula {
 public:
  using Values = std::array<double, 3>;
  using Function = std::function<double(const Values&)>;

  /// Throws std::invalid_argument with the cause.
  /// `variables` are their names, with commas between.
  Formula(const std::string& text, const std::string& variables);

  double operator()(double first, double second = 0, double third = 0) const {
    return function_({first, second, third});
  }
  [[nodiscard]] bool uses(const std::string& variable) const;
  [[nodiscard]] bool is_constant() const { return used_.empty(); }

 private:
  Function function_;
  std::vector<std::string> used_;
};

}  // namespace catmood
