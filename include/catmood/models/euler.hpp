#pragma once

#include "catmood/models/ideal_gas.hpp"

namespace catmood {

/// The Euler equations of an ideal gas, without a source:
///
///     ρ_t + m_x = 0,    m_t + (m u + p)_x = 0,    E_t + ((E + p) u)_x = 0
struct Euler : IdealGas {
  static constexpr auto name = "euler";
  static constexpr auto description = "an ideal gas, no source; needs rho > 0 and pressure > 0";
  static constexpr int relaxed = 0;
  static constexpr std::array parameters{
      Parameter{"gamma", &Euler::gamma, "ratio of specific heats", above(1)},
      Parameter{"cv", &Euler::cv, "specific heat, the unit of temperature", above(0)}};

  template <class T>
  State<T, 2> speeds(const State<T, 3>& U) const {
    return sound_speeds(U, internal_energy(U));
  }
};

}  // namespace catmood

CATMOOD_MODEL(catmood::Euler);
