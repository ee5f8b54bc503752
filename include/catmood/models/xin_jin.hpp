#pragma once

#include "catmood/model.hpp"

namespace catmood {

/// The relaxation system of Jin and Xin, with the limit u_t + g(u)_x = 0:
///
///     u_t + v_x = 0,    v_t + u_x = (g(u) - v) / ε,    g(u) = a u + b u² / 2
struct XinJin {
  static constexpr auto name = "xin-jin";
  static constexpr auto description =
      "relaxes to u_t + (a u + b u^2/2)_x = 0; needs |a + b u| <= 1";
  static constexpr std::array fields{"u", "v"};
  static constexpr std::array odd_fields{"v"};
  static constexpr int relaxed = 1;
  static constexpr bool affine = true;
  static constexpr bool constant_speeds = true;

  double a = 0.7;
  double b = 0;
  static constexpr std::array parameters{
      Parameter{"a", &XinJin::a, "linear part of the equilibrium flux"},
      Parameter{"b", &XinJin::b, "quadratic part of the equilibrium flux"}};

  template <class T>
  State<T, 2> flux(const State<T, 2>& U) const {
    const auto& [u, v] = U;
    return {v, u};
  }

  template <class T>
  State<T, 1> relaxation(const State<T, 2>& U) const {
    const auto& [u, v] = U;
    return {u * (a + b / 2 * u) - v};
  }

  template <class T>
  State<T, 2> speeds(const State<T, 2>& /*U*/) const {
    return {-1, 1};
  }

  template <class T>
  auto subcharacteristic(const State<T, 2>& U) const {
    return abs(a + b * U[0]) <= 1;
  }
};

}  // namespace catmood

CATMOOD_MODEL(catmood::XinJin);
