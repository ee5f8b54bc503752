#pragma once

#include "catmood/model.hpp"

namespace catmood {

/// Broadwell's gas of three particle speeds (Phys. Fluids 7, 1964), in moments:
///
///     ρ_t + m_x = 0,    m_t + z_x = 0,    z_t + m_x = ((ρ² + m²) / 2 - ρ z) / ε
struct Broadwell {
  static constexpr auto name = "broadwell";
  static constexpr auto description =
      "a gas of three particle speeds; needs rho > 0 and |m| <= rho";
  static constexpr std::array fields{"rho", "m", "z"};
  static constexpr std::array odd_fields{"m"};
  static constexpr std::array quantities{Quantity{"velocity", "m"}};
  static constexpr int relaxed = 1;
  static constexpr bool affine = true;
  static constexpr bool constant_speeds = true;

  template <class T>
  State<T, 3> flux(const State<T, 3>& U) const {
    const auto& [rho, m, z] = U;
    return {m, z, m};
  }

  template <class T>
  State<T, 1> relaxation(const State<T, 3>& U) const {
    const auto& [rho, m, z] = U;
    return {(rho * rho + m * m) / 2 - rho * z};
  }

  template <class T>
  State<T, 2> speeds(const State<T, 3>& /*U*/) const {
    return {-1, 1};
  }

  template <class T>
  auto admissible(const State<T, 3>& U) const {
    return U[0] > 0;
  }

  template <class T>
  auto subcharacteristic(const State<T, 3>& U) const {
    return abs(U[1]) <= U[0];
  }

  /// The particles of speed ±1 and 0 number (z ± m) / 2 and ρ - z.
  template <class T>
  auto realizable(const State<T, 3>& U) const {
    const auto& [rho, m, z] = U;
    const T rounding = 1e-12 * rho;
    return abs(m) <= z + rounding && z <= rho + rounding;
  }
  static constexpr auto unrealizable =
      "z > rho, or |m| > z, is a negative number of particles, so the density itself may vanish";

  template <class T>
  State<T, 1> derived(const State<T, 3>& U) const {
    return {U[1] / U[0]};
  }
};

}  // namespace catmood

CATMOOD_MODEL(catmood::Broadwell);
