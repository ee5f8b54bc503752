#pragma once

#include <catmood/model.hpp>

using catmood::above, catmood::at_least, catmood::Parameter, catmood::Quantity, catmood::State;

/// Shallow water of depth h and discharge q on a slope s, with Manning's friction:
///
///     h_t + q_x = 0,    q_t + (q² / h + g h² / 2)_x = g (h s - n² q |q| / h^(7/3)) / ε
///
/// A small ε stands for a long reach. The limit is the kinematic wave, with q = √s h^(5/3) / n.
/// There are no `odd_fields`, and so no walls, since a mirror would have to turn the slope too.
struct River {
  static constexpr auto name = "river";
  static constexpr auto description =
      "shallow water with friction on a slope; needs h > 0 and a Froude number below 3/2";
  static constexpr std::array fields{"h", "q"};
  static constexpr std::array quantities{Quantity{"velocity", "q"}};
  static constexpr int relaxed = 1;

  double g = 9.81;
  double slope = 0.001;
  double manning = 0.03;
  static constexpr std::array parameters{
      Parameter{"g", &River::g, "gravity", above(0)},
      Parameter{"slope", &River::slope, "fall of the bed along x", at_least(0)},
      Parameter{"manning", &River::manning, "Manning's roughness n", above(0)}};

  template <class T>
  State<T, 2> flux(const State<T, 2>& U) const {
    const auto& [h, q] = U;
    return {q, q * q / h + g / 2 * h * h};
  }

  template <class T>
  State<T, 1> relaxation(const State<T, 2>& U) const {
    const auto& [h, q] = U;
    return {g * (h * slope - manning * manning * q * abs(q) * pow(h, -7.0 / 3))};
  }

  /// Newton's method would have to start from q = 0, where friction has no slope.
  template <class T>
  State<T, 1> equilibrium(const State<T, 2>& U) const {
    return {sqrt(slope) / manning * pow(U[0], 5.0 / 3)};
  }

  /// Within one step, the flow may come all the way to its equilibrium.
  template <class T>
  State<T, 2> speeds(const State<T, 2>& U) const {
    const auto& [h, q] = U;
    const auto [normal] = equilibrium(U);
    return {min(q, normal) / h - sqrt(g * h), max(q, normal) / h + sqrt(g * h)};
  }

  template <class T>
  auto admissible(const State<T, 2>& U) const {
    return U[0] > 0;
  }

  /// Beyond this, uniform flow breaks up into roll waves.
  template <class T>
  auto subcharacteristic(const State<T, 2>& U) const {
    return equilibrium(U)[0] / U[0] <= 1.5 * sqrt(g * U[0]);
  }

  template <class T>
  State<T, 1> derived(const State<T, 2>& U) const {
    return {U[1] / U[0]};
  }
};

CATMOOD_MODEL(River);
