#pragma once

#include <catmood/model.hpp>

namespace catmood::test {

/// Traffic on a road of n lanes with the speed limit v. Its flux is a parabola (0), a triangle (1)
/// with its peak at a quarter of the jam density, or a bell (2), which is not concave.
struct Road {
  static constexpr auto name = "road";
  static constexpr std::array fields{"rho"};
  static constexpr std::array coefficients{Coefficient{"lanes", 1, "n"},
                                           Coefficient{"limit", 1, "v"}};
  static constexpr int relaxed = 0;

  double shape = 0;
  static constexpr std::array parameters{Parameter{"shape", &Road::shape, "0, 1 or 2"}};

  template <class T>
  State<T, 1> flux(const State<T, 1>& U, const Place<T, 2>& at) const {
    const auto& [n, v] = at.a;
    const T parabola = U[0] * (1 - U[0] / n);
    if (shape == 2) return {4 * v * parabola * parabola / n};
    return {v * (shape == 1 ? min(U[0], (n - U[0]) / 3) : parabola)};
  }
  template <class T>
  State<T, 2> speeds(const State<T, 1>& U, const Place<T, 2>& at) const {
    const auto& [n, v] = at.a;
    const T fill = U[0] / n;
    const T speed = v * (shape == 1 ? select(fill < 0.25, 1, -1.0 / 3)
                                    : (1 - 2 * fill) * (shape == 2 ? 8 * fill * (1 - fill) : T(1)));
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
