#pragma once

#include <cstddef>

#include "catmood/balance/balance.hpp"

namespace catmood {

/// The cells that cannot take the candidate, whatever the detectors say: next to a vacuum, such as
/// dry land, and at a jump in the coefficients. For most models there are none, and all of this
/// compiles to nothing.
template <class S>
struct APriori {
  using M = typename S::ModelType;
  using T = typename S::T;
  using At = typename S::At;
  using U = typename S::U;
  using Mask = typename T::Mask;
  static constexpr bool possible = AllowsVacuum<M> || HasMedium<M>;

  /// Of the scheme.
  Index radius;

  /// A cheap test that rules out the three below, in a cell that looks smooth.
  [[nodiscard]] Mask surely_passes(const S& step, Fields in, At i) const {
    return !is_thin(in, 0.9, i) && !is_at_interface(step, i);
  }

  /// Whether only first order is safe.
  [[nodiscard]] Mask needs_first_order(const S& step, Fields in, At i) const {
    return is_thin(in, 0.1, i) || is_at_step(step, i) ||
           (Mask::everywhere(Large<M> || LayeredProduct<M>) && is_at_interface(step, i));
  }

  /// Whether the candidate would read across a jump of the medium. The limited flux knows better.
  [[nodiscard]] Mask is_at_interface([[maybe_unused]] const S& step, [[maybe_unused]] At i) const {
    if constexpr (HasMedium<M>)
      return min(i.load(step.interfaces), i.load(step.interfaces, 1)) > 0 ||
             is_at_step(step, i, radius - 1);
    return Mask::everywhere(false);
  }

  /// Whether a new state is faster than all those that it came from, where the first field falls
  /// off. A small error in a thin layer's momentum is a large one in its speed, and would cut the
  /// time step.
  [[nodiscard]] Mask is_too_fast([[maybe_unused]] const S& step, [[maybe_unused]] Fields in,
                                 [[maybe_unused]] const U& V, [[maybe_unused]] At i) const {
    if constexpr (AllowsVacuum<M>) {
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
  /// Whether the first field of a cell nearby is below that part of another's.
  [[nodiscard]] Mask is_thin(Fields in, double part, At i) const {
    if constexpr (!AllowsVacuum<M>) return Mask::everywhere(false);
    T least = i.load(in[0]);
    T most = least;
    for (Index by = 1; by <= radius; ++by) {
      least = min(least, min(i.load(in[0], -by), i.load(in[0], by)));
      most = max(most, max(i.load(in[0], -by), i.load(in[0], by)));
    }
    return least < part * most;
  }

  /// Whether a face of the cell, or of those `by` cells from it, is a step of the state of rest.
  [[nodiscard]] static Mask is_at_step([[maybe_unused]] const S& step, [[maybe_unused]] At i,
                                       [[maybe_unused]] Index by = 0) {
    if constexpr (!Hydrostatic<M>) return Mask::everywhere(false);
    T found = i.load(step.steps, -by);
    for (Index face = 1 - by; face <= 1 + by; ++face) found = max(found, i.load(step.steps, face));
    return found > 0;
  }
};

}  // namespace catmood
