#pragma once

#include "catmood/models/euler.hpp"

// Systems whose waves are not three families.

namespace catmood::test {

/// Ideal magnetohydrodynamics in a plane, with γ = 2 and a normal field of 0.75, as in Brio and Wu
/// (J. Comput. Phys. 75, 1988).
struct Mhd {
  static constexpr auto name = "mhd";
  static constexpr std::array fields{"rho", "mx", "my", "by", "energy"};
  static constexpr int relaxed = 0;
  static constexpr double bx = 0.75;

  template <class T>
  static T pressure(const State<T, 5>& U) {
    const auto& [rho, mx, my, by, energy] = U;
    return energy - (mx * mx + my * my) * (1 / rho) / 2 - (bx * bx + by * by) / 2;
  }
  template <class T>
  State<T, 5> flux(const State<T, 5>& U) const {
    const auto& [rho, mx, my, by, energy] = U;
    const T u = mx * (1 / rho);
    const T v = my * (1 / rho);
    const T total = pressure(U) + (bx * bx + by * by) / 2;
    return {mx, mx * u + total - bx * bx, my * u - bx * by, by * u - bx * v,
            (energy + total) * u - bx * (bx * u + by * v)};
  }
  template <class T>
  State<T, 2> speeds(const State<T, 5>& U) const {
    const T sum = 2 * pressure(U) + bx * bx + U[3] * U[3];
    const T fast = sqrt((sum + sqrt(max(sum * sum - 8 * bx * bx * pressure(U), 0))) / (2 * U[0]));
    return {U[1] / U[0] - fast, U[1] / U[0] + fast};
  }
  template <class T>
  auto admissible(const State<T, 5>& U) const {
    return U[0] > 0 && pressure(U) > 0;
  }
};

/// Jin and Xin's relaxation of the Euler equations, with speed 3.
struct RelaxedEuler {
  static constexpr auto name = "relaxed-euler";
  static constexpr std::array fields{"rho", "m", "energy", "v1", "v2", "v3"};
  static constexpr int relaxed = 3;
  static constexpr bool affine = true;
  static constexpr bool constant_speeds = true;

  template <class T>
  State<T, 6> flux(const State<T, 6>& U) const {
    return {U[3], U[4], U[5], 9 * U[0], 9 * U[1], 9 * U[2]};
  }
  template <class T>
  State<T, 3> relaxation(const State<T, 6>& U) const {
    return Euler{}.flux(State<T, 3>{U[0], U[1], U[2]}) - tail<3>(U);
  }
  template <class T>
  State<T, 2> speeds(const State<T, 6>& /*U*/) const {
    return {-3, 3};
  }
  template <class T>
  auto admissible(const State<T, 6>& U) const {
    return Euler{}.admissible(State<T, 3>{U[0], U[1], U[2]});
  }
};

/// The Gaussian closure with ten moments, of which five remain for flow in a plane. Its pressure
/// tensor relaxes to that of a gas with γ = 5/3. The last two fields are ρ u² + P_xx and ρ u v +
/// P_xy.
struct TenMoments {
  static constexpr auto name = "ten-moments";
  static constexpr std::array fields{"rho", "mx", "my", "energy", "exx", "exy"};
  static constexpr int relaxed = 2;
  static constexpr bool affine = true;

  template <class T>
  static T pressure(const State<T, 6>& U) {
    return 2.0 / 3 * (U[3] - (U[1] * U[1] + U[2] * U[2]) * (1 / U[0]) / 2);
  }
  template <class T>
  static State<T, 2> stress(const State<T, 6>& U) {
    return {U[4] - U[1] * U[1] * (1 / U[0]), U[5] - U[1] * U[2] * (1 / U[0])};
  }
  template <class T>
  State<T, 6> flux(const State<T, 6>& U) const {
    const auto& [rho, mx, my, energy, exx, exy] = U;
    const T u = mx * (1 / rho);
    const T v = my * (1 / rho);
    const auto [pxx, pxy] = stress(U);
    return {
        mx, exx, exy, (energy + pxx) * u + pxy * v, (exx + 2 * pxx) * u, (exy + pxy) * u + pxx * v};
  }
  template <class T>
  State<T, 2> relaxation(const State<T, 6>& U) const {
    const auto [pxx, pxy] = stress(U);
    return {pressure(U) - pxx, -pxy};
  }
  template <class T>
  State<T, 2> speeds(const State<T, 6>& U) const {
    const T sound = sqrt(3 * max(stress(U)[0], pressure(U)) / U[0]);
    return {U[1] / U[0] - sound, U[1] / U[0] + sound};
  }
  template <class T>
  auto admissible(const State<T, 6>& U) const {
    return U[0] > 0 && pressure(U) > 0 && stress(U)[0] > 0;
  }
};

}  // namespace catmood::test
