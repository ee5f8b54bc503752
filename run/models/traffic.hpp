#pragma once

#include <catmood/model.hpp>

using catmood::above, catmood::Parameter, catmood::Quantity, catmood::State;

/// Aw-Rascle-Zhang traffic, in which drivers relax to the speed V = vmax (1 - ρ); ρ = 1 is a jam:
///
///     ρ_t + (ρ v)_x = 0,    y_t + (y v)_x = ρ (V - v) / ε,    y = ρ (v + c ρ)
///
/// Its limit is the Lighthill-Whitham-Richards equation ρ_t + (ρ V)_x = 0.
struct Traffic {
  static constexpr auto name = "traffic";
  static constexpr auto description = "Aw-Rascle-Zhang traffic; needs rho > 0 and c >= vmax";
  static constexpr std::array fields{"rho", "y"};
  static constexpr std::array quantities{Quantity{"velocity", "y"}};
  static constexpr int relaxed = 1;
  static constexpr bool affine = true;

  double vmax = 1;
  double c = 1.5;
  static constexpr std::array parameters{
      Parameter{"vmax", &Traffic::vmax, "speed on an empty road", above(0)},
      Parameter{"c", &Traffic::c, "how strongly drivers react to the density ahead", above(0)}};

  template <class T>
  State<T, 1> derived(const State<T, 2>& U) const {
    const auto& [rho, y] = U;
    return {y / rho - c * rho};
  }
  template <class T>
  State<T, 2> flux(const State<T, 2>& U) const {
    const auto [v] = derived(U);
    return {U[0] * v, U[1] * v};
  }
  template <class T>
  State<T, 1> relaxation(const State<T, 2>& U) const {
    const auto& [rho, y] = U;
    return {rho * (vmax * (1 - rho) + c * rho) - y};
  }
  /// Within one step, v may move all the way to V.
  template <class T>
  State<T, 2> speeds(const State<T, 2>& U) const {
    const auto [v] = derived(U);
    const T V = vmax * (1 - U[0]);
    return {min(v, V) - c * U[0], max(v, V)};
  }
  template <class T>
  auto admissible(const State<T, 2>& U) const {
    return U[0] > 0;
  }
  template <class T>
  auto subcharacteristic(const State<T, 2>& /*U*/) const {
    return T(c) >= vmax;
  }
};

CATMOOD_MODEL(Traffic);
