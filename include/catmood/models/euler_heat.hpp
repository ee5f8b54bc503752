#pragma once

#include <tuple>

#include "catmood/models/ideal_gas.hpp"

namespace catmood {

/// An ideal gas in a heat bath (Jin, J. Comput. Phys. 122, 1995), isothermal in the limit:
///
///     ρ_t + m_x = 0,    m_t + (m u + p)_x = 0,    E_t + ((E + p) u)_x = ρ (T₀ - T) / ε
struct EulerHeat : IdealGas {
  static constexpr auto name = "euler-heat";
  static constexpr auto description = "an ideal gas in a heat bath; needs rho > 0 and pressure > 0";
  static constexpr int relaxed = 1;
  static constexpr bool affine = true;

  double t0 = 1;
  static constexpr std::tuple parameters{
      Parameter{"gamma", &EulerHeat::gamma, "ratio of specific heats", above(1)},
      Parameter{"cv", &EulerHeat::cv, "specific heat", above(0)},
      Parameter{"t0", &EulerHeat::t0, "temperature of the bath", at_least(0)}};

  template <class T>
  State<T, 1> relaxation(const State<T, 3>& U) const {
    return {U[0] * t0 - heat(U) / cv};
  }

  /// A hot bath raises the speed of sound within one step.
  template <class T>
  State<T, 2> speeds(const State<T, 3>& U) const {
    return sound_speeds(U, max(internal_energy(U), cv * t0));
  }
};

}  // namespace catmood

CATMOOD_MODEL(catmood::EulerHeat);
