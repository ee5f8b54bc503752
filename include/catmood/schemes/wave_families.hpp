#pragma once

#include <array>
#include <cstddef>

#include "catmood/core/dense.hpp"

namespace catmood {

/// Splits a change of state into its slow, middle and fast waves, with no eigenvectors.
///
/// C is a flux Jacobian, shifted and scaled so that tr C = 0 and tr C² = 2. If its eigenvalues are
/// then -1, 0 and 1, as for any two fields, for a gas and for Broadwell's model, the projectors on
/// them are (C² - C) / 2, I - C² and (C² + C) / 2. If not, the three still add up to I, so the
/// split stays consistent and only separates the waves less well.
template <class T, std::size_t N>
struct WaveFamilies {
  using U = State<T, N>;

  Matrix<T, N> C;
  /// What C was divided by. Where the speeds meet, or are not real, it is 0, and so is C.
  T radius;

  /// From a Jacobian that is shifted already.
  static WaveFamilies of(const Matrix<T, N>& centred) {
    const T radius = sqrt(trace(centred, centred) / 2);
    const T scale = 1 / radius;
    const auto distinct = is_finite(scale) && scale != 0;
    return {Matrix<T, N>::from_columns(
                [&](std::size_t j) { return select(distinct, scale * centred.columns[j], U{}); }),
            select(distinct, radius, 0)};
  }

  /// Where the eigenvalues of C are -1, 0 and 1: tr C³ = 0 and tr C⁴ = 2.
  [[nodiscard]] typename T::Mask is_exact() const {
    constexpr double tolerance = 0.01;
    if constexpr (N <= 2) {
      return radius > 0;
    } else if constexpr (N == 3) {
      // Then tr C³ = 3 det C, and tr C⁴ is 2 in any case.
      const auto minor = [&](std::size_t p, std::size_t q) {
        return C(1, p) * C(2, q) - C(1, q) * C(2, p);
      };
      const T det = C(0, 0) * minor(1, 2) + C(0, 1) * minor(2, 0) + C(0, 2) * minor(0, 1);
      return radius > 0 && abs(det) < tolerance / 3;
    } else {
      const Matrix<T, N> square = C * C;
      return abs(trace(square, C)) < tolerance && abs(trace(square, square) - 2) < tolerance;
    }
  }

  [[nodiscard]] std::array<U, 3> split(const U& change) const {
    const U once = C * change;
    const U twice = C * once;
    return {0.5 * (twice - once), change - twice, 0.5 * (twice + once)};
  }
};

/// No split, for a model with so many fields that C would cost more than all else.
template <class T, std::size_t N>
struct OneFamily {
  [[nodiscard]] std::array<State<T, N>, 1> split(const State<T, N>& change) const {
    return {change};
  }
};

}  // namespace catmood
