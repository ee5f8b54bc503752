#pragma once

#include <catmood/model.hpp>

using catmood::above, catmood::at_least, catmood::Parameter, catmood::Quantity, catmood::State;

/// An ideal gas with one Arrhenius reaction. The part y of its mass is fuel, which holds the heat
/// q:
///
///     ρ_t + m_x = 0,    m_t + (m u + p)_x = 0,    E_t + ((E + p) u)_x = 0,
///     (ρ y)_t + (ρ y u)_x = -ρ y exp(-A / T) / ε
///
/// with E = p / (γ - 1) + ρ u² / 2 + q ρ y, and T = p / ρ.
struct ReactiveEuler {
  static constexpr auto name = "reactive_euler";
  static constexpr auto description = "a gas that burns; needs rho > 0 and pressure > 0";
  static constexpr std::array fields{"rho", "m", "energy", "fuel"};
  static constexpr std::array odd_fields{"m"};
  static constexpr std::array quantities{Quantity{"velocity", "m"}, Quantity{"pressure", "energy"},
                                         Quantity{"y", "fuel"}};
  static constexpr int relaxed = 1;

  double gamma = 1.4;
  double heat = 25;
  double activation = 25;
  static constexpr std::array parameters{
      Parameter{"gamma", &ReactiveEuler::gamma, "ratio of specific heats", above(1)},
      Parameter{"heat", &ReactiveEuler::heat, "heat of reaction, q", at_least(0)},
      Parameter{"activation", &ReactiveEuler::activation, "activation temperature, A",
                at_least(0)}};

  template <class T>
  T pressure(const State<T, 4>& U) const {
    const auto& [rho, m, energy, fuel] = U;
    return (gamma - 1) * (energy - m * m / (2 * rho) - heat * fuel);
  }

  template <class T>
  State<T, 4> flux(const State<T, 4>& U) const {
    const auto& [rho, m, energy, fuel] = U;
    const T u = m / rho;
    return {m, m * u + pressure(U), (energy + pressure(U)) * u, fuel * u};
  }

  template <class T>
  State<T, 1> relaxation(const State<T, 4>& U) const {
    return {-U[3] * exp(-activation * U[0] / pressure(U))};
  }

  template <class T>
  State<T, 2> speeds(const State<T, 4>& U) const {
    const T sound = sqrt(gamma * pressure(U) / U[0]);
    return {U[1] / U[0] - sound, U[1] / U[0] + sound};
  }

  template <class T>
  auto admissible(const State<T, 4>& U) const {
    return U[0] > 0 && pressure(U) > 0;
  }

  template <class T>
  State<T, 3> derived(const State<T, 4>& U) const {
    return {U[1] / U[0], pressure(U), U[3] / U[0]};
  }
};

CATMOOD_MODEL(ReactiveEuler);
