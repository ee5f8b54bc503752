#pragma once

#include <catmood/model.hpp>

using catmood::above, catmood::Coefficient, catmood::Parameter, catmood::Place, catmood::Quantity,
    catmood::State;

/// An ideal gas in a duct of area A(x). The fields are per unit of length, and P = p A:
///
///     (ρ A)_t + m_x = 0,    m_t + (m u + P)_x = p A',    E_t + ((E + P) u)_x = 0
///
/// A = 2 π x and A = 4 π x² give cylindrical and spherical flow, with a wall at x = 0.
struct Duct {
  static constexpr auto name = "duct";
  static constexpr auto description = "a gas in a duct; needs rho > 0 and pressure > 0";
  static constexpr std::array fields{"mass", "m", "energy"};
  static constexpr std::array odd_fields{"m"};
  static constexpr std::array quantities{Quantity{"rho", "mass"}, Quantity{"velocity", "m"},
                                         Quantity{"pressure", "energy"}};
  static constexpr std::array coefficients{Coefficient{"area", 1, "cross-section", above(0)}};
  static constexpr std::array sourced{"m"};
  static constexpr int relaxed = 0;

  double gamma = 1.4;
  static constexpr std::array parameters{
      Parameter{"gamma", &Duct::gamma, "ratio of specific heats", above(1)}};

  /// P
  template <class T>
  T thrust(const State<T, 3>& U) const {
    const auto& [mass, m, energy] = U;
    return (gamma - 1) * (energy - m * (m / mass) / 2);
  }

  template <class T>
  State<T, 3> flux(const State<T, 3>& U) const {
    const auto& [mass, m, energy] = U;
    return {m, m * (m / mass) + thrust(U), (energy + thrust(U)) * (m / mass)};
  }

  template <class T>
  State<T, 1> source(const State<T, 3>& U, const Place<T, 1>& at) const {
    return {thrust(U) / at.a[0] * at.slope[0]};
  }

  /// A gas of one density and pressure is at rest.
  template <class T>
  State<T, 3> carried(const State<T, 3>& U, const Place<T, 1>& from, const Place<T, 1>& to) const {
    return (to.a[0] / from.a[0]) * U;
  }

  template <class T>
  State<T, 2> speeds(const State<T, 3>& U) const {
    const T c = sqrt(gamma * thrust(U) / U[0]);
    return {U[1] / U[0] - c, U[1] / U[0] + c};
  }

  template <class T>
  auto admissible(const State<T, 3>& U) const {
    return U[0] > 0 && thrust(U) > 0;
  }

  template <class T>
  State<T, 3> derived(const State<T, 3>& U, const Place<T, 1>& at) const {
    return {U[0] / at.a[0], U[1] / U[0], thrust(U) / at.a[0]};
  }
};

CATMOOD_MODEL(Duct);
