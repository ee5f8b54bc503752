#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "catmood/core/sweep.hpp"
#include "catmood/limiter/crest.hpp"
#include "catmood/stepping/stepper.hpp"

namespace catmood {

/// What can be told of a cell without the first-order result.
template <class T>
struct Indicators {
  typename T::Mask front;
  /// The steep core of a front. A kink has none, nor has a ripple on a slope.
  typename T::Mask jump;
  /// The candidate leaves the bounds of the old values. Only then can it leave the wide ones.
  typename T::Mask may_overshoot;
};

/// The detector of `-mood sharp`. It compares r = |δ⁴U| with the largest |δ²U| of a cell and its
/// neighbours, c. On smooth data r / c falls as Δx², and at a jump it is of order 1. Its
/// functions look along the direction of their pack, `i`.
template <class T, std::size_t N, bool finds_feet = true>
class Roughness {
  using Mask = typename T::Mask;

 public:
  explicit Roughness(const MoodSettings& settings) {
    const auto cells = static_cast<double>(std::max<std::int64_t>(settings.cells, 1));
    resolved_ratio_ = std::min(front_ratio, 40 / cells);
    // Wiggles below `fine` pass. They may fill the grid, so on fine grids it shrinks as Δx, to keep
    // their variation bounded. Coarse grids need more room, or smooth pulses would be flagged.
    const double refined = std::min(0.5, std::max(0.5 * 400 / cells * (400 / cells), 100 / cells));
    for (std::size_t f = 0; f < settings.scales.size(); ++f) {
      const auto [range, size] = settings.scales[f];
      const bool bounded = f < settings.bounded.size() && settings.bounded[f];
      range_[f] = range;
      rounding_[f] = 1e-11 * std::max(size, range);
      coarse_[f] = settings.front_tolerance * range + rounding_[f];
      fine_[f] =
          settings.overshoot_tolerance * range * (bounded ? 0.1 * refined : refined) + rounding_[f];
    }
  }

  /// A cheap test that rules out the others. Nearly every cell passes it.
  [[nodiscard]] Mask is_smooth(Fields U, auto i) const {
    return in_every<N>([&](std::size_t f) { return r(U[f], i) <= fine_[f]; });
  }

  /// The same, with that part of each field's range to spare.
  [[nodiscard]] Mask is_smooth(Fields U, auto i, T slack) const {
    return in_every<N>([&](std::size_t f) { return r(U[f], i) <= fine_[f] + slack * range_[f]; });
  }

  /// Whether no field has a front; or, where the test is `lenient`, zigzags or jumps from one cell
  /// to the next, for which r is 3 c or more.
  [[nodiscard]] Mask has_no_front(Fields U, auto i, Mask lenient) const {
    const T ratio = select(lenient, 2.5, front_ratio);
    return in_every<N>(
        [&](std::size_t f) { return r(U[f], i) <= coarse_[f] + ratio * c(U[f], i); });
  }

  /// bounds(f) are the least and the greatest old value of a field around the cell.
  [[nodiscard]] Indicators<T> examine(const State<T, N>& V, Fields U, auto i, auto bounds) const {
    Indicators<T> found{};
    unroll<N>([&](std::size_t f) {
      const Mask front = r(U[f], i) > multiply_add(T(front_ratio), c(U[f], i), T(coarse_[f]));
      found.front = found.front || front;
      found.jump = found.jump || (front && is_steepest(U[f], i));
    });
    if (all(found.front)) return found;
    if constexpr (finds_feet) {
      found.front = found.front || in_some<N>([&](std::size_t f) {
                      return r(U[f], i) > fine_[f] && is_foot(U[f], i);
                    });
    }
    const auto leaves_bounds = [&](std::size_t f) {
      const auto [low, high] = bounds(f);
      return r(U[f], i) > fine_[f] && is_outside(f, V[f], low, high);
    };
    if (!any(in_some<N>(leaves_bounds) && !found.front)) return found;
    found.may_overshoot = !found.front && in_some<N>([&](std::size_t f) {
      return leaves_bounds(f) && is_unresolved(f, U, i);
    });
    return found;
  }

  /// Whether a field that the grid does not resolve leaves its wide bounds.
  [[nodiscard]] Mask overshoots(const State<T, N>& V, Fields U, auto i, auto wide_bounds) const {
    return in_some<N>([&](std::size_t f) {
      const auto [low, high] = wide_bounds(f);
      return is_outside(f, V[f], low, high) && is_unresolved(f, U, i);
    });
  }

  /// Whether a cell holds no more than ripples, such as a shock sheds as it crosses the cells. The
  /// limited flux would hardly damp them, and they would keep thousands of cells flagged.
  [[nodiscard]] Mask is_ripple(Fields U, auto i) const {
    return in_every<N>([&](std::size_t f) { return c(U[f], i) <= coarse_[f]; });
  }

 private:
  static constexpr double front_ratio = 0.3;

  [[nodiscard]] Mask is_outside(std::size_t f, T value, T low, T high) const {
    return max(low - value, value - high) > rounding_[f];
  }
  /// A resolved extremum may pass its bounds. Its r is small beside c, and its curvature is even,
  /// which it is not where r happens to vanish within a front. A crest that is more than a ripple
  /// counts too, with noise on it: flags that travelled with it would wear it into a kink.
  [[nodiscard]] Mask is_unresolved(std::size_t f, Fields U, auto i) const {
    const T tilt = abs(second(U[f], i, 1) - second(U[f], i, -1));
    const T curvature = c(U[f], i);
    const T allowed = select(tilt > 0.6 * curvature, 0, resolved_ratio_ * curvature);
    const auto u = [&](Index at) { return i.load(U[f], at); };
    return r(U[f], i) - fine_[f] > allowed &&
           crest_curvature(u(-4), u(-2), u(0), u(2), u(4)) <= 20 * fine_[f];
  }

  /// Whether the slope rises steeply towards one side. A front's foot must be limited as far as it
  /// can be seen: short steps would raise a bump where the two fluxes meet.
  static Mask is_foot(const double* u, auto i) {
    const auto d = tabulate<4, T>([&](Index n) { return i.load(u, n - 1) - i.load(u, n - 2); });
    return max_abs(d[0], d[3]) > max(2.25 * max_abs(d[1], d[2]), 5 * min(abs(d[0]), abs(d[3])));
  }

  /// Whether the cell's own slope stands well above those next to it: the test for a contact of
  /// Colella and Woodward (J. Comput. Phys. 54, 1984).
  static Mask is_steepest(const double* u, auto i) {
    const T inner = i.load(u, 1) - i.load(u, -1);
    const T outer = (i.load(u, 2) - i.load(u, -2)) - inner;
    return abs(outer) < 0.6 * abs(inner);
  }

  // Neighbours are added in pairs, so that mirrored data round alike.
  static T r(const double* u, auto i) {
    const T outer = multiply_add(T(6), i.load(u), i.load(u, -2) + i.load(u, 2));
    return abs(multiply_add(T(-4), i.load(u, -1) + i.load(u, 1), outer));
  }
  static T second(const double* u, auto i, Index at) {
    return multiply_add(T(-2), i.load(u, at), i.load(u, at - 1) + i.load(u, at + 1));
  }
  static T c(const double* u, auto i) {
    return max_abs(max_abs(second(u, i, -1), second(u, i, 1)), second(u, i, 0));
  }

  double resolved_ratio_;
  std::array<double, N> range_{};
  /// Below these, a field's excess or roughness does not count.
  std::array<double, N> rounding_{};
  std::array<double, N> coarse_{};
  std::array<double, N> fine_{};
};

}  // namespace catmood
