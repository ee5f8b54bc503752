#pragma once

#include "catmood/model.hpp"

namespace catmood {

/// Broadwell's gas of four velocities along the axes, in moments. z is the part of ρ that moves
/// along x:
///
///     ρ_t + mx_x + my_y = 0,    mx_t + z_x = 0,    my_t + (ρ - z)_y = 0,
///     z_t + mx_x = ((ρ² + mx² - my²) / 2 - ρ z) / ε
struct Broadwell2d {
  static constexpr auto name = "broadwell-2d";
  static constexpr auto description =
      "a gas of four velocities; needs rho > 0 and |mx| + |my| <= rho";
  static constexpr std::array fields{"rho", "mx", "my", "z"};
  static constexpr std::array odd_fields{"mx"};
  static constexpr std::array odd_fields_y{"my"};
  static constexpr std::array quantities{Quantity{"velocity_x", "mx"},
                                         Quantity{"velocity_y", "my"}};
  static constexpr int relaxed = 1;
  static constexpr bool affine = true;
  static constexpr bool constant_speeds = true;

  template <class T>
  State<T, 4> flux(const State<T, 4>& U) const {
    const auto& [rho, mx, my, z] = U;
    return {mx, z, 0, mx};
  }

  template <class T>
  State<T, 4> flux_y(const State<T, 4>& U) const {
    const auto& [rho, mx, my, z] = U;
    return {my, 0, rho - z, 0};
  }

  template <class T>
  State<T, 1> relaxation(const State<T, 4>& U) const {
    const auto& [rho, mx, my, z] = U;
    return {(rho * rho + (mx * mx - my * my)) / 2 - rho * z};
  }

  template <class T>
  State<T, 2> speeds(const State<T, 4>& /*U*/) const {
    return {-1, 1};
  }

  template <class T>
  State<T, 2> speeds_y(const State<T, 4>& /*U*/) const {
    return {-1, 1};
  }

  template <class T>
  auto admissible(const State<T, 4>& U) const {
    return U[0] > 0;
  }

  template <class T>
  auto subcharacteristic(const State<T, 4>& U) const {
    return abs(U[1]) + abs(U[2]) <= U[0];
  }

  /// The particles number (z ± mx) / 2 and (ρ - z ± my) / 2.
  template <class T>
  auto realizable(const State<T, 4>& U) const {
    const auto& [rho, mx, my, z] = U;
    const T rounding = 1e-12 * rho;
    return abs(mx) <= z + rounding && abs(my) <= rho - z + rounding;
  }
  static constexpr auto unrealizable =
      "|mx| > z, or |my| > rho - z, is a negative number of particles, so the density itself may "
      "vanish";

  template <class T>
  State<T, 2> derived(const State<T, 4>& U) const {
    return {U[1] / U[0], U[2] / U[0]};
  }
};

}  // namespace catmood

CATMOOD_MODEL(catmood::Broadwell2d);
