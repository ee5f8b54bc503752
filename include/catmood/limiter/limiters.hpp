#pragma once

#include <cstddef>

#include "catmood/limiter/cell_waves.hpp"
#include "catmood/mood/segment.hpp"

namespace catmood {

/// The limiters of a wave family, as numbers that a pack can hold. Each of the last two is half the
/// part of the sum of the two differences that the slope may reach.
namespace limiter {
constexpr double minmod = 0;
constexpr double monotonised_central = 0.25;
constexpr double twice_minmod = 0.5;
}  // namespace limiter

/// Chooses the limiters in a pack of cells, by how the speeds run through them and the two on each
/// side.
template <class S>
class LimiterChoice {
  using T = typename S::T;
  using At = typename S::At;
  using U = typename S::U;
  using Mask = typename T::Mask;
  using Cells = CellWaves<S>;
  using Trait = typename Cells::Trait;

 public:
  LimiterChoice(const S& step, Fields in, const Cells& waves, At i)
      : step_(step),
        in_(in),
        waves_(waves),
        i_(i),
        speed_(Cells::relaxes ? largest_speed(step.cell(i), waves.Q(step, in, i))
                              : max(-at(Cells::slow), at(Cells::fast))) {}

  /// Of the slow, the middle and the fast family. `core` is the steep core of a front.
  [[nodiscard]] State<T, 3> limiters(const JumpGauge<S::N>& gauge, Mask core) const {
    const State<T, 3> usual =
        any(core) ? at_a_jump(gauge, core && keeps_jumps())
                  : tabulate<3, T>([](std::size_t) { return limiter::monotonised_central; });
    const Mask slow = turns(Cells::slow);
    const Mask fast = turns(Cells::fast);
    return {select(slow, limiter::minmod, usual[0]),
            select(!is_exact() && (slow || fast), limiter::minmod, usual[1]),
            select(fast, limiter::minmod, usual[2])};
  }

 private:
  /// Twice minmod keeps a jump five cells wide, in a wave that does not steepen itself. It would
  /// turn any other profile into stairs, so the jump must stand alone.
  [[nodiscard]] State<T, 3> at_a_jump(const JumpGauge<S::N>& gauge, Mask core) const {
    const auto cell = [&](Index offset) {
      return carried_to(step_.cell(i_), share_in_cell(step_, i_), step_, in_, i_, offset);
    };
    const WaveFamilies<T, S::N> families = waves_.families(i_);
    const auto inner = families.powers(cell(1) - cell(-1));
    const auto far =
        families.powers((cell(slope_radius) - cell(2)) + (cell(-2) - cell(-slope_radius)));
    // A shock nearby leaks into the other families. That must not cost a contact that is born
    // beside it its steepness, which it would never regain.
    const auto if_alone = [&](Mask level, const U& inside, const U& outside, T shock = 0) {
      const T size = gauge(inside);
      return select(level && gauge(outside) <= 0.3 * (size + min(shock, 2 * size)),
                    limiter::twice_minmod, limiter::monotonised_central);
    };
    const Mask exact = core && is_exact();
    const Mask slow = core && is_level(Cells::slow);
    const Mask fast = core && is_level(Cells::fast);
    const Mask one_wave = at(Cells::fast) - at(Cells::slow) <= noise();
    const T middle = if_alone(exact || (one_wave && slow && fast), inner.middle(), far.middle(),
                              gauge(far.twice));
    if (!any(slow || fast))
      return {limiter::monotonised_central, middle, limiter::monotonised_central};
    return {if_alone(exact && slow, inner.doubled_slow(), far.doubled_slow()), middle,
            if_alone(exact && fast, inner.doubled_fast(), far.doubled_fast())};
  }

  /// The speed has an extremum, so the flux may not be convex. Any slope steeper than minmod would
  /// then let shocks converge to wrong heights.
  [[nodiscard]] Mask turns(Trait family) const {
    const auto rise =
        tabulate<4, T>([&](Index n) { return at(family, n - 1) - at(family, n - 2); });
    return min(min(rise[0] * rise[1], rise[2] * rise[3]), rise[1] * rise[2]) < -noise() * noise();
  }

  /// The speed is constant, so the wave does not steepen itself.
  [[nodiscard]] Mask is_level(Trait family) const {
    if constexpr (Cells::relaxes) {
      // The speeds also vary with the damping, which steepens nothing.
      const T damped = select(is_frozen(), 2 * speed_ * change_of(Cells::damping) / e(), 0);
      return change_of(family) <= noise() + damped;
    }
    return change_of(family) <= noise();
  }

  /// The source has not spread a jump: either little relaxes in the time that a wave takes for a
  /// cell, or the diffusion of the stiff limit, speed² / rate, has not yet filled a cell.
  [[nodiscard]] Mask keeps_jumps() const {
    if constexpr (Cells::relaxes) {
      const T steps = step_.time / step_.dt + 1;
      return is_frozen() || steps * courant() * courant() * e() < at(Cells::damping) / 2;
    }
    return Mask::everywhere(true);
  }

  [[nodiscard]] T at(Trait trait, Index offset = 0) const { return i_.load(waves_[trait], offset); }
  [[nodiscard]] T change_of(Trait trait) const {
    return max(abs(at(trait) - at(trait, -1)), abs(at(trait, 1) - at(trait)));
  }
  [[nodiscard]] Mask is_exact() const { return at(Cells::exact) > 0; }
  [[nodiscard]] Mask is_frozen() const { return at(Cells::damping) < 0.05 * courant() * e(); }
  [[nodiscard]] T noise() const { return 1e-6 * speed_; }
  [[nodiscard]] T courant() const { return speed_ * step_.dt_over_dx; }
  [[nodiscard]] T e() const { return step_.damping(step_.in_cell(i_).span()).e; }

  const S& step_;
  Fields in_;
  const Cells& waves_;
  At i_;
  T speed_;
};

}  // namespace catmood
