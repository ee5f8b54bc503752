#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "catmood/relaxation/constraints.hpp"

// An implicit step damps what should grow, and so settles on unstable roots. These tests find the
// states in which that can happen.

namespace catmood {

/// One step is trusted with a mode that grows by up to exp(trusted_growth) in it.
constexpr double trusted_growth = 0.25;
/// The same where the Jacobian changes much within the step. That is so in a reaction front, whose
/// speed would be off by about this part.
constexpr double trusted_uneven_growth = 0.01;

/// Whether no eigenvalue of `jacobian` has a real part above `rate`. The answer is exact for one or
/// two fields, and for more if they act on each other symmetrically, in one direction, or only with
/// a positive sign. It does not depend on the fields' units.
template <class T, std::size_t K>
typename T::Mask grows_at_most(const T& rate, const Matrix<T, K>& jacobian) {
  if constexpr (K == 1) {
    return jacobian(0, 0) <= rate;
  } else {
    Matrix<T, K> a = rate - jacobian;
    // A neutral mode must not pass for a growing one by rounding.
    unroll<K>([&](std::size_t i) { a(i, i) += 1e-12 * abs(a(i, i)); });
    if constexpr (K == 2) return trace(a) >= 0 && a(0, 0) * a(1, 1) >= a(0, 1) * a(1, 0);
    // Nor must an oscillating mode, whose small pivots amplify the rounding errors.
    unroll<K>([&](std::size_t i) {
      a(i, i) += 1e-4 * sqrt(sum_of(tabulate<K, T>([&](std::size_t j) {
                   return max(-jacobian(i, j) * jacobian(j, i), 0);
                 })));
    });
    auto positive = in_every<K>([&](std::size_t i) { return a(i, i) >= 0; });
    for (std::size_t pivot = 0; pivot + 1 < K; ++pivot) {
      const T reciprocal = select(a(pivot, pivot) > 0, 1 / a(pivot, pivot), 0);
      for (std::size_t row = pivot + 1; row < K; ++row) {
        const T factor = a(row, pivot) * reciprocal;
        for (std::size_t j = pivot + 1; j < K; ++j) a(row, j) -= factor * a(pivot, j);
      }
      positive = positive && a(pivot + 1, pivot + 1) >= 0;
    }
    return positive;
  }
}

/// The least rate that passes that test, to 1%; 0 if nothing grows.
template <std::size_t K>
double growth_rate(const Matrix<Scalar, K>& jacobian) {
  if constexpr (K == 1) return std::max(jacobian(0, 0).raw, 0.0);
  if (all(grows_at_most(Scalar(0), jacobian))) return 0;
  double low = -1000;
  double high = 1000;
  while (high - low > 0.01) {
    const double middle = (low + high) / 2;
    (all(grows_at_most(Scalar(std::exp2(middle)), jacobian)) ? high : low) = middle;
  }
  return std::exp2(high);
}

/// The source R/ε = w R / e over a span of time Δt, as e and the `weight` w Δt.
template <class T>
struct Span {
  T e;
  T weight;

  /// Whether one implicit step over the span can be trusted where R has this Jacobian.
  template <std::size_t K>
  [[nodiscard]] typename T::Mask damps(const Matrix<T, K>& jacobian,
                                       double growth = trusted_growth) const {
    return grows_at_most(growth * e, weight * jacobian);
  }

  /// Whether it `damps` all the way between two states. No unstable root then parts them.
  template <Model M>
  [[nodiscard, CATMOOD_FLATTEN, gnu::noinline]] typename T::Mask damps_between(
      const M& model, const StateOf<M, T>& from, const StateOf<M, T>& to, double growth) const {
    constexpr int parts = 16;
    auto damped = T::Mask::everywhere(true);
    for (int part = 0; part <= parts; ++part) {
      const auto between = from + (1.0 * part / parts) * (to - from);
      damped = damped && damps(growth_jacobian(model, between), growth);
    }
    return damped;
  }
};

}  // namespace catmood
