#pragma once

#include <catmood/model.hpp>

using catmood::above, catmood::Parameter, catmood::State;

/// Water of saturation u that displaces oil in a porous rock (Buckley and Leverett, 1942):
///
///     u_t + f(u)_x = 0,    f = u² / (u² + a (1 - u)²)
///
/// The flux is not convex. Its speed vanishes at u = 0 and at u = 1, and is largest between them.
struct BuckleyLeverett {
  static constexpr auto name = "buckley_leverett";
  static constexpr auto description = "two-phase flow in a porous medium, for u from 0 to 1";
  static constexpr std::array fields{"u"};
  static constexpr int relaxed = 0;

  double a = 0.5;
  static constexpr std::array parameters{
      Parameter{"a", &BuckleyLeverett::a, "viscosity of water over that of oil", above(0)}};

  template <class T>
  T mobility(T u) const {
    return u * u + a * (1 - u) * (1 - u);
  }

  template <class T>
  State<T, 1> flux(const State<T, 1>& U) const {
    const auto& [u] = U;
    return {u * u / mobility(u)};
  }

  /// Those of this state alone. The run finds the faster ones between two cells by itself.
  template <class T>
  State<T, 2> speeds(const State<T, 1>& U) const {
    const auto& [u] = U;
    const T speed = 2 * a * u * (1 - u) / (mobility(u) * mobility(u));
    return {speed, speed};
  }
};

CATMOOD_MODEL(BuckleyLeverett);
