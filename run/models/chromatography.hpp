#pragma once

#include <catmood/model.hpp>

using catmood::above, catmood::Parameter, catmood::Quantity, catmood::State;

/// Two solutes that a fluid of unit speed carries through a column, where they compete for the
/// sites of a solid. Of the total u of each, s is adsorbed and c = u - s is dissolved:
///
///     u_t + c_x = 0,    s_t = (k c (1 - s₁ - s₂) - s) / ε
///
/// The source is quadratic in s₁ and s₂, and couples them. The limit is Langmuir's isotherm,
/// s = k c / (1 + k₁ c₁ + k₂ c₂).
struct Chromatography {
  static constexpr auto name = "chromatography";
  static constexpr auto description = "two solutes with Langmuir kinetics; needs s1 + s2 < 1";
  static constexpr std::array fields{"u1", "u2", "s1", "s2"};
  static constexpr std::array quantities{Quantity{"c1", "u1"}, Quantity{"c2", "u2"}};
  static constexpr int relaxed = 2;
  static constexpr bool constant_speeds = true;

  double k1 = 1;
  double k2 = 4;
  static constexpr std::array parameters{
      Parameter{"k1", &Chromatography::k1, "affinity of the first solute", above(0)},
      Parameter{"k2", &Chromatography::k2, "affinity of the second solute", above(0)}};

  template <class T>
  State<T, 2> derived(const State<T, 4>& U) const {
    const auto& [u1, u2, s1, s2] = U;
    return {u1 - s1, u2 - s2};
  }

  template <class T>
  State<T, 4> flux(const State<T, 4>& U) const {
    const auto [c1, c2] = derived(U);
    return {c1, c2, 0, 0};
  }

  template <class T>
  State<T, 2> relaxation(const State<T, 4>& U) const {
    const auto& [u1, u2, s1, s2] = U;
    const T vacant = 1 - s1 - s2;
    return {k1 * (u1 - s1) * vacant - s1, k2 * (u2 - s2) * vacant - s2};
  }

  template <class T>
  State<T, 2> speeds(const State<T, 4>& /*U*/) const {
    return {0, 1};
  }

  /// The source has other zeros, at which more than all sites are taken.
  template <class T>
  auto admissible(const State<T, 4>& U) const {
    return U[2] + U[3] < 1;
  }
};

CATMOOD_MODEL(Chromatography);
