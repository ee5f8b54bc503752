#pragma once

#include "catmood/model.hpp"

namespace catmood {

/// What the two gas models share: p = (γ - 1) ρ e, with e = c_v T.
struct IdealGas {
  static constexpr std::array fields{"rho", "m", "energy"};
  static constexpr std::array odd_fields{"m"};
  static constexpr std::array quantities{Quantity{"velocity", "m"}, Quantity{"pressure", "energy"},
                                         Quantity{"temperature", "energy"}};

  double gamma = 1.4;
  double cv = 1;

  template <class T>
  State<T, 3> flux(const State<T, 3>& U) const {
    const auto& [rho, m, energy] = U;
    const T u = velocity(U);
    const T p = (gamma - 1) * heat(U);
    return {m, m * u + p, (energy + p) * u};
  }

  template <class T>
  auto admissible(const State<T, 3>& U) const {
    return U[0] > 0 && heat(U) > 0;
  }

  template <class T>
  State<T, 3> derived(const State<T, 3>& U) const {
    return {U[1] / U[0], (gamma - 1) * heat(U), internal_energy(U) / cv};
  }

 protected:
  // Everything divides by way of 1 / ρ, which the compiler then computes once.
  template <class T>
  static T velocity(const State<T, 3>& U) {
    return U[1] * (1 / U[0]);
  }

  /// ρ e
  template <class T>
  static T heat(const State<T, 3>& U) {
    return U[2] - U[1] * velocity(U) / 2;
  }

  template <class T>
  static T internal_energy(const State<T, 3>& U) {
    return heat(U) * (1 / U[0]);
  }

  template <class T>
  State<T, 2> sound_speeds(const State<T, 3>& U, const T& e) const {
    const T c = sqrt(gamma * (gamma - 1) * e);
    return {velocity(U) - c, velocity(U) + c};
  }
};

}  // namespace catmood
