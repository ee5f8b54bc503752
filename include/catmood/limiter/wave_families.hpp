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

  /// A change, and C and C² times it.
  struct Powers {
    U change;
    U once;
    U twice;

    /// The slow and the fast part come doubled, which saves work where only their shape counts.
    [[nodiscard]] U doubled_slow() const { return twice - once; }
    [[nodiscard]] U middle() const { return change - twice; }
    [[nodiscard]] U doubled_fast() const { return twice + once; }
  };

  [[nodiscard]] Powers powers(const U& change) const {
    const U once = C * change;
    return {change, once, C * once};
  }
  [[nodiscard]] std::array<U, 3> split(const U& change) const {
    const Powers of = powers(change);
    return {0.5 * of.doubled_slow(), of.middle(), 0.5 * of.doubled_fast()};
  }
};

/// A flux Jacobian whose trace has been removed, and the scale that makes C of it.
template <class T, std::size_t N>
struct CentredJacobian {
  Matrix<T, N> A;
  /// Of that scale, tr(A²) / 2. Where the speeds meet, or are not real, these are 0, and
  /// so is C.
  T square;
  T inverse_square;

  static CentredJacobian of(const Matrix<T, N>& A) {
    const T square = trace(A, A) / 2;
    const auto distinct = square > 1e-300 && square < 1e300;
    return {A, select(distinct, square, 0), select(distinct, 1 / square, 0)};
  }

  [[nodiscard]] WaveFamilies<T, N> families() const {
    // The division need not wait for the root.
    const T scale = sqrt(square) * inverse_square;
    return {Matrix<T, N>::from_columns(
        [&](std::size_t j) { return select(square > 0, scale * A.columns[j], State<T, N>{}); })};
  }

  /// Where the eigenvalues of C are -1, 0 and 1: tr C³ = 0 and tr C⁴ = 2.
  [[nodiscard]] typename T::Mask splits_exactly() const {
    constexpr double tolerance = 0.01;
    if constexpr (N <= 2) {
      return square > 0;
    } else if constexpr (N == 3) {
      // Then tr C³ = 3 det C, and tr C⁴ is 2 in any case.
      const auto minor = [&](std::size_t p, std::size_t q) {
        return multiply_add(A(1, p), A(2, q), -A(1, q) * A(2, p));
      };
      const T det = multiply_add(A(0, 0), minor(1, 2),
                                 multiply_add(A(0, 1), minor(2, 0), A(0, 2) * minor(0, 1)));
      const T excess = det * inverse_square;
      return excess * excess < tolerance * tolerance / 9 * square;
    } else {
      const Matrix<T, N> C = families().C;
      const Matrix<T, N> C2 = C * C;
      return abs(trace(C2, C)) < tolerance && abs(trace(C2, C2) - 2) < tolerance;
    }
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
