#pragma once

#include <catmood/model.hpp>

#ifndef VELOCITIES
#define VELOCITIES 32  // as in: catmood-compile bgk.hpp -- -DVELOCITIES=64
#endif

using catmood::above, catmood::Parameter, catmood::Quantity, catmood::State;

/// The BGK model of a gas in one dimension, on evenly spaced velocities v:
///
///     f_t + v f_x = (M - f) / ε
///
/// Each f is the mass at its velocity. The moments ρ, m and E = Σ (1, v, v² / 2) f are fields too,
/// so the schemes conserve them. As ε goes to 0 they obey Euler's equations with γ = 3.
struct Bgk {
  static constexpr std::size_t V = VELOCITIES;
  static constexpr std::size_t N = 3 + V;
  static_assert(V >= 4 && V % 2 == 0, "catmood: VELOCITIES must be even, and 4 or more");

  static constexpr auto name = "bgk";
  static constexpr auto description = "a kinetic gas; needs rho > 0 and pressure > 0";
  static constexpr auto fields = catmood::numbered<'f', V>("rho", "m", "energy");
  static constexpr std::array quantities{Quantity{"velocity", "m"}, Quantity{"pressure", "energy"},
                                         Quantity{"temperature", "energy"}};
  static constexpr int relaxed = V;
  static constexpr bool constant_speeds = true;
  static constexpr std::array odd_fields{"m"};
  static constexpr std::size_t mirror_image(std::size_t f) { return f < 3 ? f : N + 2 - f; }

  double vmax = 6;
  static constexpr std::array parameters{
      Parameter{"vmax", &Bgk::vmax, "the velocities fill -vmax to vmax", above(0)}};

  [[nodiscard]] double dv() const { return 2 * vmax / V; }
  [[nodiscard]] double velocity_of(std::size_t j) const { return dv() * (0.5 + 1.0 * j - V / 2); }

  template <class T>
  State<T, N> flux(const State<T, N>& U) const {
    State<T, N> F;
    T mass = 0, momentum = 0, energy = 0;
    for (std::size_t j = V / 2; j < V; ++j) {
      const double v = velocity_of(j);
      const T right = F[3 + j] = v * U[3 + j];
      const T left = F[N - 1 - j] = -v * U[N - 1 - j];
      mass += right + left;
      momentum += v * (right - left);
      energy += v * v / 2 * (right + left);
    }
    F[0] = mass, F[1] = momentum, F[2] = energy;
    return F;
  }

  template <class T>
  T rate(const State<T, N>& /*U*/) const {
    return 1;
  }

  /// Maxwell's distribution, times the parabola in v that gives its sums the moments of U.
  template <class T>
  State<T, V> equilibrium(const State<T, N>& U) const {
    const T u = U[1] / U[0];
    const T beta = U[0] / pressure(U);
    // From the middle outwards: the ratio of two neighbours shrinks by a constant factor.
    const T shrink = exp(-dv() * dv() * beta);
    const T tilt = exp(dv() * beta * u / 2);
    T right = tilt, left = 1 / tilt;
    T to_right = shrink * right * right, to_left = shrink * left * left;
    State<T, V> M;
    State<T, 5> s{};  // Σ vᵏ M
    for (std::size_t j = V / 2; j < V; ++j) {
      const double v = velocity_of(j);
      M[j] = right, M[V - 1 - j] = left;
      const T even = right + left, odd = right - left;
      s[0] += even, s[1] += v * odd, s[2] += v * v * even;
      s[3] += v * v * v * odd, s[4] += v * v * v * v * even;
      right *= to_right, left *= to_left;
      to_right *= shrink, to_left *= shrink;
    }
    const auto [a, b, c] = parabola(s, U[0], U[1], 2 * U[2]);
    for (std::size_t j = V / 2; j < V; ++j) {
      const double v = velocity_of(j);
      const T even = a + v * v * c, odd = v * b;
      M[j] *= even + odd, M[V - 1 - j] *= even - odd;
    }
    return M;
  }

  template <class T>
  State<T, 2> speeds(const State<T, N>& /*U*/) const {
    return {velocity_of(0), velocity_of(V - 1)};
  }

  template <class T>
  auto admissible(const State<T, N>& U) const {
    return U[0] > 0 && pressure(U) > 0;
  }

  /// The velocities must cover the gas, and be close enough to resolve it.
  template <class T>
  auto subcharacteristic(const State<T, N>& U) const {
    const T spread = sqrt(pressure(U) / U[0]);
    return abs(U[1] / U[0]) + 3 * spread <= vmax && 2 * spread >= dv();
  }

  template <class T>
  State<T, 3> derived(const State<T, N>& U) const {
    return {U[1] / U[0], pressure(U), pressure(U) / U[0]};
  }

 private:
  template <class T>
  static T pressure(const State<T, N>& U) {
    return 2 * U[2] - U[1] * U[1] / U[0];
  }

  /// a, b and c such that Σ vᵏ (a + b v + c v²) M is the k-th of three values.
  template <class T>
  static State<T, 3> parabola(const State<T, 5>& s, T m0, T m1, T m2) {
    const T unit = 1 / s[0], l1 = s[1] * unit, l2 = s[2] * unit;
    const T p = s[2] - l1 * s[1], q = s[3] - l1 * s[2], l3 = q / p;
    const T c = (m2 - l2 * m0 - l3 * (m1 - l1 * m0)) / (s[4] - l2 * s[2] - l3 * q);
    const T b = (m1 - l1 * m0) / p - l3 * c;
    return {m0 * unit - l1 * b - l2 * c, b, c};
  }
};

CATMOOD_MODEL(Bgk);
