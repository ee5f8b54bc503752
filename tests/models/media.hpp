#pragma once

#include <catmood/model.hpp>

namespace catmood::test {

/// Traffic on a road of n lanes with the speed limit v. Its flux is a parabola, or else a triangle
/// with its peak at a quarter of the jam density.
struct Road {
  static constexpr auto name = "road";
  static constexpr std::array fields{"rho"};
  static constexpr std::array coefficients{Coefficient{"lanes", 1, "n"},
                                           Coefficient{"limit", 1, "v"}};
  static constexpr int relaxed = 0;

  double triangle = 0;
  static constexpr std::array parameters{Parameter{"triangle", &Road::triangle, "1 or 0"}};

  template <class T>
  State<T, 1> flux(const State<T, 1>& U, const Place<T, 2>& at) const {
    const auto& [n, v] = at.a;
    return {v * (triangle > 0 ? min(U[0], (n - U[0]) / 3) : U[0] * (1 - U[0] / n))};
  }
  template <class T>
  State<T, 2> speeds(const State<T, 1>& U, const Place<T, 2>& at) const {
    const auto& [n, v] = at.a;
    const T speed = v * (triangle > 0 ? select(4 * U[0] < n, 1, -1.0 / 3) : 1 - 2 * U[0] / n);
    return {speed, speed};
  }
};

/// A user's river: a slope and Chézy's friction, with no word of dry land or of a drag.
struct Channel {
  static constexpr auto name = "channel";
  static constexpr std::array fields{"h", "q"};
  static constexpr std::array odd_fields{"q"};
  static constexpr std::array coefficients{Coefficient{"bed", 0, "b"}};
  static constexpr std::array sourced{"q"};
  static constexpr int relaxed = 1;

  template <class T>
  State<T, 2> flux(const State<T, 2>& U) const {
    return {U[1], U[1] * U[1] / U[0] + 5 * U[0] * U[0]};
  }
  template <class T>
  State<T, 1> source(const State<T, 2>& U, const Place<T, 1>& at) const {
    return {-10 * U[0] * at.slope[0]};
  }
  template <class T>
  State<T, 2> carried(const State<T, 2>& U, const Place<T, 1>& from, const Place<T, 1>& to) const {
    return (1 + (from.a[0] - to.a[0]) / U[0]) * U;
  }
  template <class T>
  State<T, 1> relaxation(const State<T, 2>& U) const {
    return {-0.01 * U[1] * abs(U[1]) / (U[0] * U[0])};
  }
  template <class T>
  State<T, 2> speeds(const State<T, 2>& U) const {
    return {U[1] / U[0] - sqrt(10 * U[0]), U[1] / U[0] + sqrt(10 * U[0])};
  }
  template <class T>
  auto admissible(const State<T, 2>& U) const {
    return U[0] > 0;
  }
};

}  // namespace catmood::test
