#pragma once

#include <memory>
#include <string>

namespace catmood {

constexpr std::size_t max_formula_length = 4096;

/// A user's formula in one variable. Letter case does not matter.
class Formula {
 public:
  /// Throws std::invalid_argument with the cause.
  Formula(const std::string& text, const std::string& variable);
  Formula(Formula&& other) noexcept;
  Formula& operator=(Formula&& other) noexcept;
  ~Formula();

  double operator()(double at) const;
  [[nodiscard]] bool is_constant() const;

 private:
  struct Parser;
  std::unique_ptr<Parser> parser_;
};

}  // namespace catmood
