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
  [[nodiscard]] double velocity_of(std::size_t j) const {
    return dv() * (double(j) - (V - 1) / 2.0);
  }

  template <class T>
  State<T, N> flux(const State<T, N>& U) const {
    State<T, N> F;
    State<T, 3> moments{};
    for (std::size_t j = V / 2; j < V; ++j) {
      const double v = velocity_of(j);
      const T right = F[3 + j] = v * U[3 + j];
      const T left = F[N - 1 - j] = -v * U[N - 1 - j];
      moments = moments + State<T, 3>{right + left, v * (right - left), v * v / 2 * (right + left)};
    }
    std::ranges::copy(moments, F.begin());
    return F;
  }

  template <class T>
  T rate(const State<T, N>& /*U*/) const {
    return 1;
  }

  /// Maxwell's distribution, times the parabola in v that gives its sums the moments of U.
  template <class T>
  State<T, V> equilibrium(const State<T, N>& U) const {
    // From the middle outwards: the ratio of two neighbours shrinks by a constant factor.
    const T shrink = exp(-dv() * dv() * U[0] / pressure(U));
    const T tilt = exp(dv() / 2 * U[1] / pressure(U));
    State<T, 2> f{tilt, 1 / tilt};  // to the right, and to the left
    State<T, 2> ratio{shrink * f[0] * f[0], shrink * f[1] * f[1]};
    State<T, V> M;
    State<T, 5> s{};  // Σ vᵏ M
    for (std::size_t j = V / 2; j < V; ++j) {
      const double v = velocity_of(j);
      M[j] = f[0], M[V - 1 - j] = f[1];
      const auto [even, odd] = State<T, 2>{f[0] + f[1], v * (f[0] - f[1])};
      s = s + State<T, 5>{even, odd, v * v * even, v * v * odd, v * v * v * v * even};
      f = {f[0] * ratio[0], f[1] * ratio[1]};
      ratio = shrink * ratio;
    }
    const auto [a, b, c] = parabola(s, U[0], U[1], 2 * U[2]);
    for (std::size_t j = V / 2; j < V; ++j) {
      const double v = velocity_of(j);
      M[j] *= a + v * v * c + v * b, M[V - 1 - j] *= a + v * v * c - v * b;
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
    const auto [l1, l2] = State<T, 2>{s[1] / s[0], s[2] / s[0]};
    const auto [p, q] = State<T, 2>{s[2] - l1 * s[1], s[3] - l1 * s[2]};
    const T c = (m2 - l2 * m0 - q / p * (m1 - l1 * m0)) / (s[4] - l2 * s[2] - q / p * q);
    const T b = (m1 - l1 * m0) / p - q / p * c;
    return {m0 / s[0] - l1 * b - l2 * c, b, c};
  }
};

CATMOOD_MODEL(Bgk);
