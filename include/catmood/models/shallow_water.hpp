#pragma once

#include "catmood/model.hpp"

namespace catmood {

/// Shallow water of depth h and discharge q = h u over a bed b(x), with Manning's friction:
///
///     h_t + q_x = 0,    q_t + (q u + g h² / 2)_x = -g h b' - g n² q |q| / h^(7/3) / ε
struct ShallowWater {
  static constexpr auto name = "shallow-water";
  static constexpr auto description = "water over a bed, with friction and dry land; needs h >= 0";
  static constexpr std::array fields{"h", "q"};
  static constexpr std::array odd_fields{"q"};
  static constexpr std::array quantities{Quantity{"velocity", "q"}, Quantity{"level", "h"}};
  static constexpr std::array coefficients{Coefficient{"bed", 0, "height of the bed"}};
  static constexpr std::array sourced{"q"};
  static constexpr int relaxed = 1;
  static constexpr bool allows_vacuum = true;
  static constexpr auto vacuum_threshold = "film";

  double g = 9.81;
  double manning = 0;
  double film = 1e-10;
  static constexpr std::array parameters{
      Parameter{"g", &ShallowWater::g, "gravity", above(0)},
      Parameter{"manning", &ShallowWater::manning, "Manning's roughness n", at_least(0)},
      Parameter{"film", &ShallowWater::film, "thinner water comes to rest, but is kept", above(0)}};

  template <class T>
  State<T, 2> flux(const State<T, 2>& U) const {
    const T h = U[0];
    const T u = velocity(U);
    return {h * u, h * u * u + g / 2 * h * h};
  }

  template <class T>
  State<T, 1> source(const State<T, 2>& U, const Place<T, 1>& at) const {
    return {-g * U[0] * at.slope[0]};
  }

  /// The hydrostatic reconstruction: it keeps the level and the velocity, as far as there is water.
  template <class T>
  State<T, 2> carried(const State<T, 2>& U, const Place<T, 1>& from, const Place<T, 1>& to) const {
    const auto& [h, q] = U;
    const T depth = max(h + (from.a[0] - to.a[0]), 0);
    return {select(h > 0, depth, h), q * select(h > film, depth * (1 / max(h, film)), 1)};
  }

  template <class T>
  State<T, 1> rest_flux(const State<T, 2>& U) const {
    return {g / 2 * U[0] * U[0]};
  }

  template <class T>
  T drag(const State<T, 2>& U) const {
    const T root = inverse_cbrt(max(U[0], film));
    const T cube = root * root * root;
    return (g * manning * manning * root) * (cube * cube);
  }
  [[nodiscard]] bool relaxes() const { return manning > 0; }

  template <class T>
  State<T, 2> speeds(const State<T, 2>& U) const {
    const T c = sqrt(g * U[0]);
    return {velocity(U) - c, velocity(U) + c};
  }

  template <class T>
  auto admissible(const State<T, 2>& U) const {
    return U[0] >= 0;
  }

  template <class T>
  State<T, 2> derived(const State<T, 2>& U, const Place<T, 1>& at) const {
    return {velocity(U), U[0] + at.a[0]};
  }

 private:
  /// q / h, which fades out within a film, where it would be all rounding error.
  template <class T>
  T velocity(const State<T, 2>& U) const {
    const auto& [h, q] = U;
    return q * select(h > film, 1 / max(h, film), h / (film * film));
  }
};

}  // namespace catmood

CATMOOD_MODEL(catmood::ShallowWater);
