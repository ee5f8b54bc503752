#pragma once

#include "catmood/model.hpp"

namespace catmood {

/// The relaxation system of Jin and Xin in two dimensions, with the limit u_t + f_x + g_y = 0:
///
///     u_t + v_x + w_y = 0,    v_t + u_x = (f - v) / ε,    w_t + u_y = (g - w) / ε
///
/// Here f = ax u + bx u² / 2 and g = ay u + by u² / 2.
struct XinJin2d {
  static constexpr auto name = "xin-jin-2d";
  static constexpr auto description =
      "relaxes to a scalar law of velocity (ax + bx u, ay + by u), which must be at most 1 long";
  static constexpr std::array fields{"u", "v", "w"};
  static constexpr std::array odd_fields{"v"};
  static constexpr std::array odd_fields_y{"w"};
  static constexpr int relaxed = 2;
  static constexpr bool affine = true;
  static constexpr bool constant_speeds = true;

  double ax = 0.5;
  double ay = 0.3;
  double bx = 0;
  double by = 0;
  static constexpr std::array parameters{
      Parameter{"ax", &XinJin2d::ax, "linear part of the equilibrium flux in x"},
      Parameter{"ay", &XinJin2d::ay, "the same in y"},
      Parameter{"bx", &XinJin2d::bx, "quadratic part of the equilibrium flux in x"},
      Parameter{"by", &XinJin2d::by, "the same in y"}};

  template <class T>
  State<T, 3> flux(const State<T, 3>& U) const {
    const auto& [u, v, w] = U;
    return {v, u, 0};
  }

  template <class T>
  State<T, 3> flux_y(const State<T, 3>& U) const {
    const auto& [u, v, w] = U;
    return {w, 0, u};
  }

  template <class T>
  State<T, 2> relaxation(const State<T, 3>& U) const {
    const auto& [u, v, w] = U;
    return {u * (ax + bx / 2 * u) - v, u * (ay + by / 2 * u) - w};
  }

  template <class T>
  State<T, 2> speeds(const State<T, 3>& /*U*/) const {
    return {-1, 1};
  }

  template <class T>
  State<T, 2> speeds_y(const State<T, 3>& /*U*/) const {
    return {-1, 1};
  }

  template <class T>
  auto subcharacteristic(const State<T, 3>& U) const {
    const T in_x = ax + bx * U[0];
    const T in_y = ay + by * U[0];
    return in_x * in_x + in_y * in_y <= 1 + 1e-15;
  }
};

}  // namespace catmood

CATMOOD_MODEL(catmood::XinJin2d);
