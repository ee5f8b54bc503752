#pragma once

#include <catmood/model.hpp>

using catmood::above, catmood::Coefficient, catmood::Parameter, catmood::Place, catmood::Quantity,
    catmood::State;

/// An ideal gas in a potential φ(x). Its energy E includes ρ φ, and so is conserved:
///
///     ρ_t + m_x = 0,    m_t + (m u + p)_x = -ρ φ',    E_t + ((E + p) u)_x = 0
struct Atmosphere {
  static constexpr auto name = "atmosphere";
  static constexpr auto description = "a gas under gravity; needs rho > 0 and pressure > 0";
  static constexpr std::array fields{"rho", "m", "energy"};
  static constexpr std::array odd_fields{"m"};
  static constexpr std::array quantities{Quantity{"velocity", "m"}, Quantity{"pressure", "energy"}};
  static constexpr std::array coefficients{Coefficient{"potential", 0, "of gravity, such as g x"}};
  static constexpr std::array sourced{"m"};
  static constexpr int relaxed = 0;

  double gamma = 1.4;
  static constexpr std::array parameters{
      Parameter{"gamma", &Atmosphere::gamma, "ratio of specific heats", above(1)}};

  template <class T>
  T pressure(const State<T, 3>& U, const Place<T, 1>& at) const {
    const auto& [rho, m, energy] = U;
    return (gamma - 1) * (energy - m * m / (2 * rho) - rho * at.a[0]);
  }

  template <class T>
  State<T, 3> flux(const State<T, 3>& U, const Place<T, 1>& at) const {
    const auto& [rho, m, energy] = U;
    const T p = pressure(U, at);
    return {m, m * (m / rho) + p, (energy + p) * (m / rho)};
  }

  template <class T>
  State<T, 1> source(const State<T, 3>& U, const Place<T, 1>& at) const {
    return {-U[0] * at.slope[0]};
  }

  /// An atmosphere of one temperature is at rest.
  template <class T>
  State<T, 3> carried(const State<T, 3>& U, const Place<T, 1>& from, const Place<T, 1>& to) const {
    const auto& [rho, m, energy] = U;
    const T rise = to.a[0] - from.a[0];
    const T thinning = exp(-rise * rho / pressure(U, from));
    return {thinning * rho, thinning * m, thinning * (energy + rho * rise)};
  }

  template <class T>
  State<T, 2> speeds(const State<T, 3>& U, const Place<T, 1>& at) const {
    const T c = sqrt(gamma * pressure(U, at) / U[0]);
    return {U[1] / U[0] - c, U[1] / U[0] + c};
  }

  template <class T>
  auto admissible(const State<T, 3>& U, const Place<T, 1>& at) const {
    return U[0] > 0 && pressure(U, at) > 0;
  }

  template <class T>
  State<T, 2> derived(const State<T, 3>& U, const Place<T, 1>& at) const {
    return {U[1] / U[0], pressure(U, at)};
  }
};

CATMOOD_MODEL(Atmosphere);
