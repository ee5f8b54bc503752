#pragma once

#include "catmood/model.hpp"

namespace catmood::test {

/// Xin-Jin with a source that saturates. Far from equilibrium, Newton's method diverges on it.
struct Saturating {
  static constexpr auto name = "saturating";
  static constexpr std::array fields{"u", "v"};
  static constexpr int relaxed = 1;
  static constexpr bool constant_speeds = true;

  template <class T>
  State<T, 2> flux(const State<T, 2>& U) const {
    return {U[1], U[0]};
  }
  template <class T>
  State<T, 1> relaxation(const State<T, 2>& U) const {
    const T gap = 0.7 * U[0] - U[1];
    return {gap / sqrt(1 + gap * gap)};
  }
  template <class T>
  State<T, 2> speeds(const State<T, 2>& /*U*/) const {
    return {-1, 1};
  }
};

/// Two relaxed fields that drive each other, and tend to v = u / 2 and w = u / 5.
struct Coupled {
  static constexpr auto name = "coupled";
  static constexpr std::array fields{"u", "v", "w"};
  static constexpr int relaxed = 2;
  static constexpr bool affine = true;

  template <class T>
  State<T, 3> flux(const State<T, 3>& U) const {
    return {U[1], U[0], U[2] / 2};
  }
  template <class T>
  State<T, 2> relaxation(const State<T, 3>& U) const {
    const T first = U[0] / 2 - U[1];
    const T second = U[0] / 5 - U[2];
    return {first + second / 4, 3 * second - 2 * first};
  }
  template <class T>
  State<T, 2> speeds(const State<T, 3>& /*U*/) const {
    return {-1, 1};
  }
};

}  // namespace catmood::test
