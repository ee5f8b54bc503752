#pragma once

#include <array>
#include <cstddef>

#include "catmood/limiter/limiters.hpp"
#include "catmood/mood/crest.hpp"

namespace catmood {

/// The minmod of two differences and that part of their sum, field by field.
template <class T, std::size_t N>
State<T, N> minmod(const State<T, N>& left, const State<T, N>& right, const T& of_sum) {
  return tabulate<N, T>([&](std::size_t f) {
    return max(min(of_sum * (left[f] + right[f]), max(min(left[f], right[f]), 0)),
               min(max(left[f], right[f]), 0));
  });
}

template <class T, std::size_t N>
struct Slope {
  State<T, N> slope;
  /// Where the middle family zigzags.
  typename T::Mask ragged;
};

template <class T, std::size_t N>
struct SlopeByFamilies {
  State<T, N> middle;
  State<T, N> outer;
  /// The middle family's part of the central slope.
  State<T, N> central_middle;
  typename T::Mask ragged;
};

/// The slope between two differences, limited one wave family at a time.
template <bool relaxes, class T, std::size_t N>
SlopeByFamilies<T, N> slope_by_families(const WaveFamilies<T, N>& families,
                                        const State<T, 3>& limiters, const JumpGauge<N>& gauge,
                                        const State<T, N>& behind, const State<T, N>& ahead) {
  const auto left = families.powers(behind);
  const auto right = families.powers(ahead);
  const auto limited = [](T kind, double unit, const State<T, N>& first,
                          const State<T, N>& second) {
    const auto gentle = kind == limiter::minmod;
    return select(gentle, unit, 2 * unit) * minmod(first, second, select(gentle, 0.5, kind));
  };
  const T larger =
      max(gauge.dot(left.middle(), left.middle()), gauge.dot(right.middle(), right.middle()));
  // A large contact keeps a small overshoot, rather than be diffused with it.
  const auto ragged =
      gauge.dot(left.middle(), right.middle()) < select(larger > 0.1, -0.25, -0.01) * larger;
  const auto outer = [&](T kind, const State<T, N>& first, const State<T, N>& second) {
    if constexpr (N > 2 && !relaxes) {
      // A contact turns the other speeds too, which says nothing of their flux. Under a source, the
      // middle part also holds what relaxes.
      const auto explained =
          limiters[1] != limiter::minmod &&
          larger > 0.01 * max(gauge.dot(first, first), gauge.dot(second, second));
      kind = select(explained, max(kind, limiter::monotonised_central), kind);
    }
    return limited(kind, 0.5, first, second);
  };
  return {limited(limiters[1], 1, left.middle(), right.middle()),
          outer(limiters[0], left.doubled_slow(), right.doubled_slow()) +
              outer(limiters[2], left.doubled_fast(), right.doubled_fast()),
          0.5 * (left.middle() + right.middle()), ragged};
}

/// How far a limited slope may go back to the central one at a smooth crest, which it would
/// flatten. The nearest cells must show a crest too: the top of a narrow box would grow without
/// bound. cell(offset) are the states around.
template <class T, std::size_t N, class Cell>
State<T, N> room_at_crests(Cell cell) {
  const std::array U{cell(-4), cell(-2), cell(-1), cell(0), cell(1), cell(2), cell(4)};
  return tabulate<N, T>([&](std::size_t f) {
    return min(crest_curvature(U[0][f], U[1][f], U[3][f], U[5][f], U[6][f]),
               10 * crest_curvature(U[1][f], U[2][f], U[3][f], U[4][f], U[5][f]));
  });
}

template <class T, std::size_t N>
State<T, N> toward(const State<T, N>& goal, const State<T, N>& slope, const State<T, N>& room) {
  return tabulate<N, T>(
      [&](std::size_t f) { return max(min(goal[f], slope[f] + room[f]), slope[f] - room[f]); });
}

/// The multiple of the central slope that is nowhere steeper than the `limited` one, in the fields
/// that count. Between two materials the fields must keep their proportions, or the pressure would
/// not stay uniform.
template <class T, std::size_t N>
State<T, N> in_proportion(const State<T, N>& central, const State<T, N>& limited,
                          const JumpGauge<N>& gauge) {
  const State<T, N> sizes = gauge.scaled(central);
  const T least = 1e-3 * largest_magnitude(sizes);
  T factor = 2;
  unroll<N>([&](std::size_t f) {
    factor = select(abs(sizes[f]) > least, min(factor, limited[f] / central[f]), factor);
  });
  return select(least > 0, factor, 0) * central;
}

/// The slope of the limited flux in a pack of cells. `core` is the steep core of a front.
template <class S, class T = typename S::T>
Slope<T, S::N> limited_slope(const S& step, Fields in, [[maybe_unused]] const CellWaves<S>& waves,
                             [[maybe_unused]] const JumpGauge<S::N>& gauge,
                             [[maybe_unused]] typename T::Mask core, At<T> i) {
  const auto here = step.cell(i);
  const auto centre = S::load(in, i);
  const auto cell = [&](Index offset) {
    return offset == 0 ? centre : carried_to(here, share_in_cell(step, i), step, in, i, offset);
  };
  const auto if_sound = [&](const State<T, S::N>& slope) {
    return select(is_valid(here, centre - 0.5 * slope) && is_valid(here, centre + 0.5 * slope),
                  slope, {});
  };
  const auto behind = centre - cell(-1);
  const auto ahead = cell(1) - centre;
  const auto central = 0.5 * (cell(1) - cell(-1));
  constexpr bool has_product = HasProduct<typename S::ModelType>;
  if constexpr (Large<typename S::ModelType>) {
    // A centred flux also reads the edge that a wave leaves behind, and so bears less slope.
    const auto slope = 1.3 * minmod(behind, ahead, T(0.5 / 1.3));
    return {if_sound(has_product ? in_proportion(central, slope, gauge) : slope),
            T::Mask::everywhere(false)};
  } else {
    const State<T, 3> limiters = LimiterChoice<S>(step, in, waves, i).limiters(gauge, core);
    const auto [middle, outer, central_middle, ragged] =
        slope_by_families<CellWaves<S>::relaxes>(waves.families(i), limiters, gauge, behind, ahead);
    const auto room = room_at_crests<T, S::N>(cell);
    if constexpr (has_product) {
      return {if_sound(in_proportion(central_middle, toward(central_middle, middle, room), gauge) +
                       toward(central - central_middle, outer, room)),
              ragged};
    } else {
      return {if_sound(toward(central, middle + outer, room)), ragged};
    }
  }
}

}  // namespace catmood
