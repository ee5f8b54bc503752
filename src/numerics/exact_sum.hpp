#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

namespace catmood {

/// A sum of finite doubles without rounding, so that it does not depend on their order or on how
/// ranks share them. It is kept as base-2^32 digits, which carry once in each call of add().
class ExactSum {
 public:
  static constexpr int digit_count = 68;

  /// Fewer than 2^31 terms at a time. With `magnitudes` their signs are dropped.
  void add(std::span<const double> terms, bool magnitudes = false);
  [[nodiscard]] double value() const;
  /// Two sums are added digit by digit, as MPI_SUM does.
  [[nodiscard]] std::span<std::int64_t> digits() { return digits_; }
  [[nodiscard]] static double value_of(const std::int64_t* digits) {
    ExactSum sum;
    std::copy_n(digits, digit_count, sum.digits_.begin());
    return sum.value();
  }

 private:
  void carry();

  std::array<std::int64_t, digit_count> digits_{};
};

}  // namespace catmood
