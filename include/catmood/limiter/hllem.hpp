#pragma once

#include <array>
#include <cstddef>
#include <type_traits>

#include "catmood/limiter/intermediate_states.hpp"
#include "catmood/limiter/waves.hpp"

namespace catmood {

/// The speeds of the slow and the fast family on the way from one state to another.
template <class T>
class SpeedRange {
  using Mask = typename T::Mask;

 public:
  explicit SpeedRange(const State<T, 2>& first) : lowest_(first), highest_(first) {}
  /// The same as passing the three.
  SpeedRange(const State<T, 2>& first, const State<T, 2>& middle, const State<T, 2>& last) {
    unroll<2>([&](std::size_t n) {
      const T low = min(first[n], middle[n]);
      const T high = max(first[n], middle[n]);
      lowest_[n] = min(low, last[n]);
      highest_[n] = max(high, last[n]);
      rise_[n] = max(middle[n] - low, last[n] - low);
      fall_[n] = max(high - middle[n], high - last[n]);
    });
  }

  void pass(const State<T, 2>& speeds) {
    unroll<2>([&](std::size_t n) {
      lowest_[n] = min(lowest_[n], speeds[n]);
      highest_[n] = max(highest_[n], speeds[n]);
      rise_[n] = max(rise_[n], speeds[n] - lowest_[n]);
      fall_[n] = max(fall_[n], highest_[n] - speeds[n]);
    });
  }
  void replace_where(Mask condition, const SpeedRange& other) {
    lowest_ = select(condition, other.lowest_, lowest_);
    highest_ = select(condition, other.highest_, highest_);
    rise_ = select(condition, other.rise_, rise_);
    fall_ = select(condition, other.fall_, fall_);
  }

  [[nodiscard]] T slowest() const { return lowest_[0]; }
  [[nodiscard]] T fastest() const { return highest_[1]; }
  /// Whether a speed both rises and falls, as that of a convex flux never does.
  [[nodiscard]] Mask bends() const {
    return max(min(rise_[0], fall_[0]), min(rise_[1], fall_[1])) >
           0.04 * max(-slowest(), fastest());
  }

 private:
  State<T, 2> lowest_;
  State<T, 2> highest_;
  State<T, 2> rise_{};
  State<T, 2> fall_{};
};

/// The HLL flux on the speeds of Waves, less the diffusion that the waves between them do not need.
/// With `secant`, it finds those by the change of the flux, and not by the Jacobian of the mean
/// state. That would take a part of a slip line for sound.
template <Model M, class T, bool secant = false>
class Hllem {
  using U = StateOf<M, T>;
  using Mask = typename T::Mask;
  static constexpr std::size_t N = field_count<M>;

 public:
  /// Scalar laws are often far from convex, and cheap to sample.
  static constexpr bool scalar = conserved_count<M> <= 1;

  U flux;
  /// Where the flux divides the way from left to right, for products.
  U between;
  /// Where the SpeedRange between the two states bends.
  Mask bent;
  /// Where the quick form of the constructor, which is not `thorough`, gives no valid flux.
  Mask needs_more = Mask::everywhere(false);

  /// Where the middle family `zigzags` it keeps its diffusion, or the noise that a slow shock
  /// leaves in it would never fade.
  template <bool thorough>
  Hllem(std::bool_constant<thorough> /*look*/, const M& model, const U& left, const U& right,
        Span<T> step, const ScaledNorm<N>& norm, Mask zigzags, Mask live) {
    const U mean = 0.5 * (left + right);
    const auto middle = Waves<M, T>::at(model, mean, step);
    const auto speeds_at = [&](const U& state) {
      if constexpr (thorough) {
        if (!all(middle.tight)) {
          const auto waves = outlined([=] { return Waves<M, T>::at(model, state, step); });
          return select(middle.tight, model.speeds(state), State<T, 2>{waves.slow, waves.fast});
        }
      }
      return model.speeds(state);
    };
    const State<T, 2> at_left = speeds_at(left);
    const State<T, 2> at_right = speeds_at(right);
    const U change = right - left;
    const U once =
        secant ? (model.flux(right) - model.flux(left)) + Increment<T, N>{-middle.centre, change}
               : middle.jacobian.A * change;
    const U twice = middle.jacobian.A * once;
    // The slow and the fast family. Two fields have no other.
    const U outer =
        N <= 2 ? change : select(middle.exact, middle.jacobian.inverse_square * twice, change);

    // The quick form is for the model's own speeds, which need not wait for the Jacobian.
    const State<T, 2> at_mean =
        thorough ? State<T, 2>{middle.slow, middle.fast} : model.speeds(mean);
    // A contact changes the speeds too, but hides no compound wave.
    const Mask large = live && norm(outer) > (scalar ? 1.0 / 64 : 1.0 / 8);
    SpeedRange<T> range(at_left, at_mean, at_right);  // NOLINT(misc-const-correctness)
    if constexpr (!thorough) {
      needs_more = large || (live && !middle.tight);
    } else if (any(large)) {
      SpeedRange<T> finer(at_left);
      sample_between(left, right, few_parts, [&](const U& state) { finer.pass(speeds_at(state)); });
      finer.pass(at_right);
      range.replace_where(large, finer);
    }

    const U F_left = model.flux(left);
    const U F_right = model.flux(right);
    const State<T, 2> shock = [&] {
      if constexpr (N > 1 || HasProduct<M>) return at_mean;
      // A scalar shock's own speed, which the mean state may be far from if the flux has a kink.
      const T jump_speed = (F_right[0] - F_left[0]) / change[0];
      const T speed = select(is_finite(jump_speed),
                             min(max(jump_speed, range.slowest()), range.fastest()), at_mean[0]);
      return State<T, 2>{speed, speed};
    }();
    // Those speeds keep a shock sharp. A fan takes the mean speed of each half, which is Godunov's
    // flux for Burgers' equation at a sonic jump. Only bounds on all speeds open a compound wave.
    // Streams that part faster than sound need the states' own, or a false vacuum forms.
    bent = range.bends();
    const Mask parting =
        Mask::everywhere(!scalar) && sum_of(at_right) - sum_of(at_left) > at_mean[1] - at_mean[0];
    const T slow = select(parting, at_left[0], (at_left[0] + shock[0]) / 2);
    const T fast = select(parting, at_right[1], (at_right[1] + shock[1]) / 2);
    const T a = min(select(bent, range.slowest(), min(slow, shock[0])), -1e-300);
    const T b = max(select(bent, range.fastest(), max(fast, shock[1])), 1e-300);
    const T share = 1 / (b - a);

    // Of an exact split, the middle family is upwinded by its own speed.
    const T upwinded = a * b - middle.centre * select(middle.centre < 0, b, a);
    // NOLINTNEXTLINE(misc-const-correctness): only up to three fields
    U diffusion = (a * b) * change + Increment<T, N>{select(zigzags, 0, upwinded), outer - change};
    if constexpr (N > 3) {
      // Otherwise a parabola through (a, |a|) and (b, |b|) stands for the speeds' magnitude, where
      // HLL has a line (Castro and Fernández-Nieto, SIAM J. Sci. Comput. 34, 2012).
      const T p = a - middle.centre;
      const T q = b - middle.centre;
      const U bulge = (p + q) * once - twice - (p * q) * change;
      diffusion = diffusion - select(!middle.exact && !bent && middle.jacobian.square > 0,
                                     a * b * share / max(-a, b), 0) *
                                  bulge;
    }
    between = (b * share) * left - (a * share) * right;
    flux = ((b * share) * F_left - (a * share) * F_right) + Increment<T, N>{share, diffusion};
  }
};

}  // namespace catmood
