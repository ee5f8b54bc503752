#pragma once

#include "catmood/model.hpp"

namespace catmood {

/// The Euler equations of an ideal gas in two dimensions, with p = (γ - 1) ρ e and e = c_v T:
///
///     ρ_t + div m = 0,    m_t + div(m ⊗ u) + grad p = 0,    E_t + div((E + p) u) = 0
struct Euler2d {
  static constexpr auto name = "euler-2d";
  static constexpr auto description =
      "an ideal gas in two dimensions, no source; needs rho > 0 and pressure > 0";
  static constexpr std::array fields{"rho", "mx", "my", "energy"};
  static constexpr std::array odd_fields{"mx"};
  static constexpr std::array odd_fields_y{"my"};
  static constexpr std::array quantities{Quantity{"velocity_x", "mx"}, Quantity{"velocity_y", "my"},
                                         Quantity{"pressure", "energy"},
                                         Quantity{"temperature", "energy"}};
  static constexpr int relaxed = 0;

  double gamma = 1.4;
  double cv = 1;
  static constexpr std::array parameters{
      Parameter{"gamma", &Euler2d::gamma, "ratio of specific heats", above(1)},
      Parameter{"cv", &Euler2d::cv, "specific heat, the unit of temperature", above(0)}};

  template <class T>
  State<T, 4> flux(const State<T, 4>& U) const {
    const auto& [rho, mx, my, energy] = U;
    const T u = mx * (1 / rho);
    return {mx, mx * u + pressure(U), shear(U), (energy + pressure(U)) * u};
  }

  template <class T>
  State<T, 4> flux_y(const State<T, 4>& U) const {
    const auto& [rho, mx, my, energy] = U;
    const T v = my * (1 / rho);
    return {my, shear(U), my * v + pressure(U), (energy + pressure(U)) * v};
  }

  template <class T>
  State<T, 2> speeds(const State<T, 4>& U) const {
    return sound_speeds(U, U[1]);
  }

  template <class T>
  State<T, 2> speeds_y(const State<T, 4>& U) const {
    return sound_speeds(U, U[2]);
  }

  template <class T>
  auto admissible(const State<T, 4>& U) const {
    return U[0] > 0 && heat(U) > 0;
  }

  template <class T>
  State<T, 4> derived(const State<T, 4>& U) const {
    return {U[1] / U[0], U[2] / U[0], pressure(U), heat(U) / U[0] / cv};
  }

 private:
  // Everything divides by way of 1 / ρ, which the compiler then computes once.

  /// ρ e
  template <class T>
  static T heat(const State<T, 4>& U) {
    const auto& [rho, mx, my, energy] = U;
    return energy - (mx * (mx * (1 / rho)) + my * (my * (1 / rho))) / 2;
  }

  template <class T>
  T pressure(const State<T, 4>& U) const {
    return (gamma - 1) * heat(U);
  }

  /// ρ u v, in a form that treats x and y alike.
  template <class T>
  static T shear(const State<T, 4>& U) {
    return (U[1] * U[2]) * (1 / U[0]);
  }

  template <class T>
  State<T, 2> sound_speeds(const State<T, 4>& U, const T& momentum) const {
    const T c = sqrt(gamma * (gamma - 1) * (heat(U) * (1 / U[0])));
    return {momentum * (1 / U[0]) - c, momentum * (1 / U[0]) + c};
  }
};

}  // namespace catmood

CATMOOD_MODEL(catmood::Euler2d);
