#pragma once

#include <array>
#include <cstddef>

#include "catmood/limiter/crest.hpp"
#include "catmood/limiter/limiters.hpp"

namespace catmood {

/// minmod(left, right, of_sum (left + right)), field by field. Twice this is the MC slope if
/// `of_sum` is 1/4.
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
  typename T::Mask zigzags;
};

template <class T, std::size_t N>
struct SlopeByFamilies {
  State<T, N> middle;
  /// Of the slow and the fast family together.
  State<T, N> outer;
  /// The middle family's part of the central slope.
  State<T, N> central_middle;
  typename T::Mask zigzags;
};

/// The slope between two differences, limited one wave family at a time. A steepened one is at most
/// `steepest` times their sum.
template <bool relaxes, class T, std::size_t N>
SlopeByFamilies<T, N> slope_by_families(const WaveFamilies<T, N>& families,
                                        const std::array<FamilyLimiter<T>, 3>& limiters,
                                        const ScaledNorm<N>& norm, const State<T, N>& behind,
                                        const State<T, N>& ahead, double steepest = 1) {
  const auto left = families.powers(behind);
  const auto right = families.powers(ahead);
  const T middle_square =
      max(norm.dot(left.middle(), left.middle()), norm.dot(right.middle(), right.middle()));
  // A large contact keeps a small overshoot, rather than be diffused with it.
  const auto zigzags = norm.dot(left.middle(), right.middle()) <
                       select(middle_square > 0.1, -0.25, -0.01) * middle_square;
  // Where a contact dominates, an extremum of the other speeds says nothing of their flux. Under a
  // source, the middle part also holds what relaxes.
  auto trusts_extrema = T::Mask::everywhere(true);
  if constexpr (N > 2 && !relaxes) {
    trusts_extrema =
        limiters[1].gentle || middle_square <= 4 * max(norm.dot(left.twice, left.twice),
                                                       norm.dot(right.twice, right.twice));
  }
  const auto limited = [&](const FamilyLimiter<T>& limiter, double unit, const State<T, N>& first,
                           const State<T, N>& second) {
    const auto gentle = limiter.gentle && trusts_extrema;
    auto capped = !gentle;
    if (any(limiter.steep))
      capped = capped && !(limiter.steep && norm(first + second) >= limiter.least_jump);
    const T of_sum = steepest == 1 ? 0.5 : select(gentle, 0.5, steepest / 2);
    return select(gentle, unit, 2 * unit) * minmod(first, second, select(capped, 0.25, of_sum));
  };
  return {limited(limiters[1], 1, left.middle(), right.middle()),
          limited(limiters[0], 0.5, left.doubled_slow(), right.doubled_slow()) +
              limited(limiters[2], 0.5, left.doubled_fast(), right.doubled_fast()),
          0.5 * (left.middle() + right.middle()), zigzags};
}

/// The crest_curvature() of each field, from cells that lie so far `apart`. cell(offset) are the
/// states around.
template <class T, std::size_t N, class Cell>
State<T, N> crest_curvatures(Cell cell, Index apart) {
  const std::array U{cell(-2 * apart), cell(-apart), cell(0), cell(apart), cell(2 * apart)};
  return tabulate<N, T>(
      [&](std::size_t f) { return crest_curvature(U[0][f], U[1][f], U[2][f], U[3][f], U[4][f]); });
}

/// How far a limited slope may go back to the central one at a smooth crest, which it would
/// flatten. The nearest cells must show a crest too, or the top of a narrow box would grow without
/// bound.
template <class T, std::size_t N, class Cell>
State<T, N> room_at_crests(Cell cell) {
  const State<T, N> wide = crest_curvatures<T, N>(cell, 2);
  if (all(sum_of(wide) == 0)) return wide;
  const State<T, N> narrow = crest_curvatures<T, N>(cell, 1);
  return tabulate<N, T>([&](std::size_t f) { return min(wide[f], 10 * narrow[f]); });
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
                          const ScaledNorm<N>& norm) {
  const State<T, N> sizes = norm.scaled(central);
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
                             [[maybe_unused]] const ScaledNorm<S::N>& norm,
                             [[maybe_unused]] typename T::Mask core, typename S::At i) {
  const auto here = step.cell(i);
  const auto centre = S::load(in, i);
  const auto cell = [&](Index offset) {
    return offset == 0 ? centre : carried_to(here, share_in_cell(step, i), step, in, i, offset);
  };
  const auto behind = centre - cell(-1);
  const auto ahead = cell(1) - centre;
  const auto central = 0.5 * (cell(1) - cell(-1));
  constexpr bool has_product = HasProduct<typename S::ModelType>;
  if constexpr (Large<typename S::ModelType>) {
    // A centred flux also reads the edge that a wave leaves behind, and so bears less slope.
    const auto slope = 1.3 * minmod(behind, ahead, T(0.5 / 1.3));
    return {has_product ? in_proportion(central, slope, norm) : slope, T::Mask::everywhere(false)};
  } else {
    const auto limiters = LimiterChoice<S>(step, in, waves, i).limiters(norm, core);
    const auto [middle, outer, central_middle, zigzags] =
        slope_by_families<CellWaves<S>::relaxes>(waves.families(i), limiters, norm, behind, ahead);
    const auto room = room_at_crests<T, S::N>(cell);
    if constexpr (has_product) {
      return {in_proportion(central_middle, toward(central_middle, middle, room), norm) +
                  toward(central - central_middle, outer, room),
              zigzags};
    } else {
      return {toward(central, middle + outer, room), zigzags};
    }
  }
}

}  // namespace catmood
