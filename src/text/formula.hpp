#pragma once

#include <memory>
#include <string>

namespace catmood {

constexpr std::size_t max_formula_length = 4096;

/// A user's formula in up to three variables. Letter case does not matter. catmood.Model has the
/// same grammar, in equations/syntax.py; tests/data/formulas.txt holds the two together.
class Formula {
 public:
  /// Throws std::invalid_argument with the cause.
  /// `variables` are their names, with commas between.
  Formula(const std::string& text, const std::string& variables);
  Formula(Formula&& other) noexcept;
  Formula& operator=(Formula&& other) noexcept;
  ~Formula();

  double operator()(double first, double second = 0, double third = 0) const;
  [[nodiscard]] bool uses(const std::string& variable) const;
  [[nodiscard]] bool is_constant() const;

 private:
  struct Parser;
  std::unique_ptr<Parser> parser_;
};

}  // namespace catmood
