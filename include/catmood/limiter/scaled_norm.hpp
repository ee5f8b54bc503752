#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "catmood/core/state.hpp"
#include "catmood/stepping/stepper.hpp"

namespace catmood {

/// The maximum norm of a change of state, with each field in units of its range.
template <std::size_t N>
class ScaledNorm {
 public:
  explicit ScaledNorm(std::span<const FieldScale> scales) {
    for (std::size_t f = 0; f < scales.size(); ++f)
      reciprocals_[f] = scales[f].range > 0 ? 1 / scales[f].range : 0;
  }

  template <class T>
  [[nodiscard]] T operator()(const State<T, N>& left, const State<T, N>& right) const {
    return (*this)(right - left);
  }
  template <class T>
  [[nodiscard]] T operator()(const State<T, N>& change) const {
    const State<T, N> sizes = scaled(change);
    T largest = N == 1 ? abs(sizes[0]) : sizes[0];
    unroll<N - 1>([&](std::size_t f) { largest = max_abs(largest, sizes[f + 1]); });
    return largest;
  }
  /// Of two changes together, which cannot cancel.
  template <class T>
  [[nodiscard]] T of_both(const State<T, N>& a, const State<T, N>& b) const {
    return (*this)(tabulate<N, T>([&](std::size_t f) { return abs(a[f]) + abs(b[f]); }));
  }
  template <class T>
  [[nodiscard]] State<T, N> scaled(const State<T, N>& change) const {
    return tabulate<N, T>([&](std::size_t f) { return reciprocals_[f] * change[f]; });
  }

  /// The scalar product of two changes, in those units.
  template <class T>
  [[nodiscard]] T dot(const State<T, N>& a, const State<T, N>& b) const {
    T sum = 0;
    unroll<N>([&](std::size_t f) {
      sum = multiply_add(reciprocals_[f] * a[f], reciprocals_[f] * b[f], sum);
    });
    return sum;
  }

 private:
  std::array<double, N> reciprocals_{};
};

}  // namespace catmood
