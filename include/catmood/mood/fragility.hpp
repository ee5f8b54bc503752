#pragma once

#include <cstddef>

#include "catmood/schemes/balance.hpp"

namespace catmood {

/// The cells in which only first order is safe, whatever the detectors say: at a shore, and at a
/// step in the coefficients. For most models there are none, and all of this compiles to nothing.
template <class S>
struct Fragility {
  using M = typename S::ModelType;
  using T = typename S::T;
  using At = typename S::At;
  using U = typename S::U;
  using Mask = typename T::Mask;
  static constexpr bool possible = Dries<M> || Balanced<M>;

  /// Of the scheme.
  Index radius;

  /// A cheap test that rules out the two below, in a cell that looks smooth.
  [[nodiscard]] Mask is_sturdy(const S& step, Fields in, At i) const {
    return !is_thin(in, 0.9, i) && !is_at_step(step, in, i);
  }

  [[nodiscard]] Mask is_fragile(const S& step, Fields in, At i) const {
    return is_thin(in, 0.1, i) || is_at_step(step, in, i) || flux_jumps(step, in, i);
  }

  /// Whether a new state outruns all those that it came from, where the depth falls off. A small
  /// error in a thin layer's momentum is a large one in its speed, and would cut the time step.
  [[nodiscard]] Mask races([[maybe_unused]] const S& step, [[maybe_unused]] Fields in,
                           [[maybe_unused]] const U& V, [[maybe_unused]] At i) const {
    if constexpr (Dries<M>) {
      const auto speed = [&](Index at) {
        return largest_speed(step.cell(i, at), S::load(in, i, at));
      };
      return is_thin(in, 0.9, i) &&
             largest_speed(step.cell(i, 0, 1), V) > 1.02 * max(max(speed(-1), speed(1)), speed(0));
    } else {
      return Mask::everywhere(false);
    }
  }

 private:
  /// Whether the flux itself jumps on one of the cell's faces, as at a bottleneck. A centred flux
  /// would there let an expansion shock stand, and pass too little.
  [[nodiscard]] static Mask flux_jumps([[maybe_unused]] const S& step, [[maybe_unused]] Fields in,
                                       [[maybe_unused]] At i) {
    if constexpr (TakesPlace<M, member::Flux> && !Balanced<M>) {
      return outlined([&] {
        const auto F =
            tabulate<5, U>([&](Index n) { return step.cell(i, n - 2).flux(S::load(in, i)); });
        return in_some<S::N>([&](std::size_t f) {
          const auto d = tabulate<4, T>([&](std::size_t n) { return abs(F[n + 1][f] - F[n][f]); });
          return max(d[1] - 2 * (d[0] + d[2]), d[2] - 2 * (d[1] + d[3])) > 1e-9 * abs(F[2][f]);
        });
      });
    }
    return Mask::everywhere(false);
  }

  /// Whether a depth nearby is below that part of another.
  [[nodiscard]] Mask is_thin(Fields in, double part, At i) const {
    if constexpr (!Dries<M>) return Mask::everywhere(false);
    T least = i.load(in[0]);
    T most = least;
    for (Index by = 1; by <= radius; ++by) {
      least = min(least, min(i.load(in[0], -by), i.load(in[0], by)));
      most = max(most, max(i.load(in[0], -by), i.load(in[0], by)));
    }
    return least < part * most;
  }

  /// Whether carrying the state to a neighbour changes its motion by more than 30%. A centred
  /// flux would then be unstable on the lighter side.
  [[nodiscard]] Mask is_at_step([[maybe_unused]] const S& step, [[maybe_unused]] Fields in,
                                [[maybe_unused]] At i) const {
    auto steep = Mask::everywhere(false);
    if constexpr (Balanced<M>) {
      const auto is_far = [&](Index offset, double limit) {
        const U state = S::load(in, i);
        if constexpr (Dries<M>) {
          // The same for water, and it sees a film too, which has no motion.
          const T depth = carry(state, step.cell(i), step.cell(i, offset))[0];
          return depth > limit * state[0] || limit * depth < state[0];
        } else {
          const T gain = motion_gain(state, step.cell(i), step.cell(i, offset));
          return gain > limit || gain < 1 / limit;
        }
      };
      for (Index by = 1; by <= radius; ++by) {
        const double limit = by == 1 ? 1.3 : 3;
        steep = steep || is_far(-by, limit) || is_far(by, limit);
      }
    }
    return steep;
  }
};

}  // namespace catmood
