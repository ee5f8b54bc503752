#pragma once

#include <array>
#include <cstddef>

#include "catmood/limiter/cell_waves.hpp"
#include "catmood/limiter/intermediate_states.hpp"

namespace catmood {

/// Where a wave family departs from the monotonised central (MC) limiter.
template <class T>
struct FamilyLimiter {
  /// Where it takes minmod.
  typename T::Mask gentle{};
  /// Where it takes twice minmod, if its part of U(i+1) - U(i-1) measures at least `least_jump`.
  typename T::Mask steep{};
  T least_jump = 0;
};

/// Chooses the limiters in a pack of cells, by how the speeds and the states run around them.
template <class S>
class LimiterChoice {
  using T = typename S::T;
  using At = typename S::At;
  using U = typename S::U;
  using Mask = typename T::Mask;
  using Cells = CellWaves<S>;
  using Trait = typename Cells::Trait;

 public:
  /// Of the slow, the middle and the fast family.
  using Limiters = std::array<FamilyLimiter<T>, 3>;

  LimiterChoice(const S& step, Fields in, const Cells& waves, At i)
      : step_(step),
        in_(in),
        waves_(waves),
        i_(i),
        speed_(Cells::relaxes ? largest_speed(step.cell(i), waves.Q(step, in, i))
                              : max(-at(Cells::slow), at(Cells::fast))) {}

  /// `core` is the steep core of a front.
  [[nodiscard]] Limiters limiters(const ScaledNorm<S::N>& norm, Mask core) const {
    Limiters chosen;
    if (any(core)) allow_steepening(chosen, norm, core && keeps_jumps());
    chosen[0].gentle = has_extremum(Cells::slow);
    chosen[2].gentle = has_extremum(Cells::fast);
    chosen[1].gentle = !is_exact() && (chosen[0].gentle || chosen[2].gentle);
    return chosen;
  }

 private:
  /// Twice minmod keeps a jump five cells wide, in a wave that does not steepen itself. It would
  /// turn any other profile into stairs, so the jump must dwarf the changes further out.
  void allow_steepening(Limiters& chosen, const ScaledNorm<S::N>& norm, Mask core) const {
    const auto cell = [&](Index offset) {
      return carried_to(step_.cell(i_), share_in_cell(step_, i_), step_, in_, i_, offset);
    };
    const WaveFamilies<T, S::N> families = waves_.families(i_);
    const auto left = families.powers(cell(-2) - cell(-slope_radius));
    const auto right = families.powers(cell(slope_radius) - cell(2));
    const Mask exact = core && is_exact();
    const Mask slow = core && has_constant_speed(Cells::slow);
    const Mask fast = core && has_constant_speed(Cells::fast);

    // A contact that is born beside a shock starts out wide, and the shock leaks into its family.
    // Once smeared it would never recover, so the test is milder there.
    const T outside = norm.of_both(left.middle(), right.middle());
    const T shock = norm(left.twice + right.twice);
    chosen[1].steep = exact;
    chosen[1].least_jump = max(outside - shock, outside / 3) / 0.3;
    if (!any(slow || fast)) return;

    // Beside a jump that has settled, the changes further out are up to 0.09 of it.
    constexpr double part = 0.12;
    const Mask one_wave = at(Cells::fast) - at(Cells::slow) <= noise();
    chosen[1].steep = exact || (one_wave && slow && fast);
    chosen[1].least_jump = select(slow && fast, outside / part, chosen[1].least_jump);
    chosen[0] = {{}, exact && slow, norm.of_both(left.doubled_slow(), right.doubled_slow()) / part};
    chosen[2] = {{}, exact && fast, norm.of_both(left.doubled_fast(), right.doubled_fast()) / part};
  }

  /// Where a family's speed has an extremum, its flux may not be convex. Any slope steeper than
  /// minmod would then let shocks converge to wrong heights.
  [[nodiscard]] Mask has_extremum(Trait family) const {
    const auto rise =
        tabulate<4, T>([&](Index n) { return at(family, n - 1) - at(family, n - 2); });
    return min(min(rise[0] * rise[1], rise[2] * rise[3]), rise[1] * rise[2]) < -noise() * noise();
  }

  [[nodiscard]] Mask has_constant_speed(Trait family) const {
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
    return max_abs(at(trait) - at(trait, -1), at(trait, 1) - at(trait));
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
