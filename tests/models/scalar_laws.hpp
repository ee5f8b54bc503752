#pragma once

#include "catmood/model.hpp"

namespace catmood::test {

/// u_t + ((u² - 1) (u² - 4) / 4)_x = 0, whose flux turns twice.
struct Quartic {
  static constexpr auto name = "quartic";
  static constexpr std::array fields{"u"};
  static constexpr int relaxed = 0;

  template <class T>
  State<T, 1> flux(const State<T, 1>& U) const {
    return {(U[0] * U[0] - 1) * (U[0] * U[0] - 4) / 4};
  }
  template <class T>
  State<T, 2> speeds(const State<T, 1>& U) const {
    const T speed = U[0] * (U[0] * U[0] - 2.5);
    return {speed, speed};
  }
};

/// Jin and Xin's relaxation of the Buckley-Leverett equation.
struct RelaxedBuckley {
  static constexpr auto name = "relaxed-buckley";
  static constexpr std::array fields{"u", "v"};
  static constexpr int relaxed = 1;
  static constexpr bool affine = true;
  static constexpr bool constant_speeds = true;

  double c = 4;
  static constexpr std::array parameters{Parameter{"c", &RelaxedBuckley::c, "relaxation speed"}};

  template <class T>
  State<T, 2> flux(const State<T, 2>& U) const {
    return {U[1], c * c * U[0]};
  }
  template <class T>
  State<T, 1> relaxation(const State<T, 2>& U) const {
    const auto& [u, v] = U;
    return {u * u / (u * u + (1 - u) * (1 - u) / 2) - v};
  }
  template <class T>
  State<T, 2> speeds(const State<T, 2>& /*U*/) const {
    return {-c, c};
  }
};

/// u_t + u_x = R(u) / ε, for several reactions.
struct Reaction {
  static constexpr auto name = "reaction";
  static constexpr std::array fields{"u"};
  static constexpr int relaxed = 1;

  /// LeVeque and Yee's (J. Comput. Phys. 86, 1990); wells at 0, 1 and 2; Fisher's; one that starts
  /// at a threshold; and one that blows up.
  enum Kind { two_wells, three_wells, logistic, threshold, explosive };
  double kind = two_wells;
  static constexpr std::array parameters{Parameter{"kind", &Reaction::kind, "which reaction"}};

  template <class T>
  State<T, 1> flux(const State<T, 1>& U) const {
    return U;
  }
  template <class T>
  State<T, 1> relaxation(const State<T, 1>& U) const {
    const auto& [u] = U;
    if (kind == double{two_wells}) return {-u * (u - 1) * (u - 0.5)};
    if (kind == double{three_wells}) return {-u * (u - 0.4) * (u - 1) * (u - 1.7) * (u - 2)};
    if (kind == double{logistic}) return {u * (1 - u)};
    if (kind == double{threshold}) return {select(u > 0.3, 1 - u, T(0))};
    return {u * u};
  }
  template <class T>
  State<T, 2> speeds(const State<T, 1>& /*U*/) const {
    return {1, 1};
  }
};

/// An affine source that grows: u_t + u_x = u / ε.
struct Growth {
  static constexpr auto name = "growth";
  static constexpr std::array fields{"u"};
  static constexpr int relaxed = 1;
  static constexpr bool affine = true;
  static constexpr bool constant_speeds = true;

  template <class T>
  State<T, 1> flux(const State<T, 1>& U) const {
    return U;
  }
  template <class T>
  State<T, 1> relaxation(const State<T, 1>& U) const {
    return U;
  }
  template <class T>
  State<T, 2> speeds(const State<T, 1>& /*U*/) const {
    return {1, 1};
  }
};

}  // namespace catmood::test
