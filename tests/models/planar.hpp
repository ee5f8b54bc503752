#pragma once

#include "catmood/model.hpp"

namespace catmood::test {

/// The flux of Kurganov, Petrova and Popov, which is convex in no direction.
struct RotatingWave {
  static constexpr auto name = "rotating-wave";
  static constexpr std::array fields{"u"};
  static constexpr int relaxed = 0;

  template <class T>
  State<T, 1> flux(const State<T, 1>& U) const {
    return {sin(U[0])};
  }
  template <class T>
  State<T, 1> flux_y(const State<T, 1>& U) const {
    return {cos(U[0])};
  }
  template <class T>
  State<T, 2> speeds(const State<T, 1>& U) const {
    return {cos(U[0]), cos(U[0])};
  }
  template <class T>
  State<T, 2> speeds_y(const State<T, 1>& U) const {
    return {-sin(U[0]), -sin(U[0])};
  }
};

/// Two streams, along x and along y, that trade at a rate that is not affine. v is their
/// difference.
struct Streams {
  static constexpr auto name = "streams";
  static constexpr std::array fields{"u", "v"};
  static constexpr int relaxed = 1;
  static constexpr bool constant_speeds = true;

  template <class T>
  State<T, 2> flux(const State<T, 2>& U) const {
    return {(U[0] + U[1]) / 2, (U[0] + U[1]) / 2};
  }
  template <class T>
  State<T, 2> flux_y(const State<T, 2>& U) const {
    return {(U[0] - U[1]) / 2, (U[1] - U[0]) / 2};
  }
  template <class T>
  State<T, 1> relaxation(const State<T, 2>& U) const {
    const T gap = 0.4 * U[0] - U[1];
    return {gap * (1 + gap * gap)};
  }
  template <class T>
  State<T, 2> speeds(const State<T, 2>& /*U*/) const {
    return {0, 1};
  }
  template <class T>
  State<T, 2> speeds_y(const State<T, 2>& /*U*/) const {
    return {0, 1};
  }
};

}  // namespace catmood::test
