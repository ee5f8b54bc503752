#pragma once

#include <catmood/model.hpp>

using catmood::above, catmood::Coefficient, catmood::Parameter, catmood::Place, catmood::Quantity,
    catmood::State;

/// Elastic waves of strain e and momentum m, in a medium of density ρ(x) and modulus K(x):
///
///     e_t - (m / ρ)_x = 0,    m_t - σ_x = 0,    σ = K e + β (K e)²
///
/// With β > 0, thin layers turn a pulse into solitary waves (LeVeque and Yong, SIAM J. Appl. Math.
/// 63, 2003).
struct Layers {
  static constexpr auto name = "layers";
  static constexpr auto description = "elastic waves in a layered medium; needs 1 + 2 beta K e > 0";
  static constexpr std::array fields{"strain", "m"};
  static constexpr std::array odd_fields{"m"};
  static constexpr std::array quantities{Quantity{"stress", "strain"}, Quantity{"velocity", "m"}};
  static constexpr std::array coefficients{Coefficient{"rho", 1, "density", above(0)},
                                           Coefficient{"modulus", 1, "stiffness K", above(0)}};
  static constexpr int relaxed = 0;

  double beta = 0;
  static constexpr std::array parameters{Parameter{"beta", &Layers::beta, "nonlinearity"}};

  template <class T>
  State<T, 2> derived(const State<T, 2>& U, const Place<T, 2>& at) const {
    const auto& [rho, modulus] = at.a;
    const T linear = modulus * U[0];
    return {linear + beta * linear * linear, U[1] / rho};
  }

  template <class T>
  State<T, 2> flux(const State<T, 2>& U, const Place<T, 2>& at) const {
    const auto [stress, velocity] = derived(U, at);
    return {-velocity, -stress};
  }

  template <class T>
  State<T, 2> speeds(const State<T, 2>& U, const Place<T, 2>& at) const {
    const auto& [rho, modulus] = at.a;
    const T c = sqrt(modulus * (1 + 2 * beta * modulus * U[0]) / rho);
    return {-c, c};
  }

  template <class T>
  auto admissible(const State<T, 2>& U, const Place<T, 2>& at) const {
    return 1 + 2 * beta * at.a[1] * U[0] > 0;
  }
};

CATMOOD_MODEL(Layers);
