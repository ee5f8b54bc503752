#pragma once

#include <array>
#include <memory>
#include <string>

namespace catmood {

constexpr std::size_t max_formula_length = 4096;

/// A user's formula in up to four variables. Letter case does not matter. catmood.Model has the
/// same grammar, in equations/syntax.py; tests/data/formulas.txt holds the two together.
class Formula {
 public:
  /// Throws std::invalid_argument with the cause.
  /// `variables` are their names, with commas between.
  Formula(const std::string& text, const std::string& variables);
  Formula(Formula&& other) noexcept;
  Formula& operator=(Formula&& other) noexcept;
  ~Formula();

  using Arguments = std::array<double, 4>;
  double operator()(const Arguments& values) const;
  double operator()(double first, double second = 0, double third = 0) const {
    return (*this)(Arguments{first, second, third});
  }
  [[nodiscard]] bool uses(const std::string& variable) const;
  [[nodiscard]] bool is_constant() const;

 private:
  struct Parser;
  std::unique_ptr<Parser> parser_;
};

}  // namespace catmood
