#pragma once

#include <array>
#include <cstddef>

#include "catmood/mood/segment.hpp"
#include "catmood/mood/waves.hpp"

namespace catmood {

/// The speeds of the slow and the fast family on the way from one state to another.
template <class T>
class SpeedCourse {
  using Mask = typename T::Mask;

 public:
  explicit SpeedCourse(const State<T, 2>& first) : lowest_(first), highest_(first) {}

  void pass(const State<T, 2>& speeds, Mask wanted = Mask::everywhere(true)) {
    unroll<2>([&](std::size_t n) {
      lowest_[n] = select(wanted, min(lowest_[n], speeds[n]), lowest_[n]);
      highest_[n] = select(wanted, max(highest_[n], speeds[n]), highest_[n]);
      rise_[n] = select(wanted, max(rise_[n], speeds[n] - lowest_[n]), rise_[n]);
      fall_[n] = select(wanted, max(fall_[n], highest_[n] - speeds[n]), fall_[n]);
    });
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
/// `jump` is the JumpGauge of the two states. Where the middle family is `ragged` it keeps its
/// diffusion, or the noise that a slow shock leaves in it would never fade.
template <Model M, class T>
StateOf<M, T> hllem_flux(const M& model, const StateOf<M, T>& left, const StateOf<M, T>& right,
                         Span<T> step, T jump, typename T::Mask ragged) {
  using U = StateOf<M, T>;
  const auto middle = Waves<M, T>::at(model, 0.5 * (left + right), step);
  const auto speeds_at = [&](const U& state) {
    if (all(middle.tight)) return model.speeds(state);
    const auto waves = Waves<M, T>::at(model, state, step);
    return select(middle.tight, model.speeds(state), State<T, 2>{waves.slow, waves.fast});
  };
  const State<T, 2> at_left = speeds_at(left);
  const State<T, 2> at_right = speeds_at(right);

  // Scalar laws are often far from convex, and cheap to sample.
  constexpr double least = conserved_count<M> <= 1 ? 1.0 / 64 : 1.0 / 8;
  SpeedCourse<T> course(at_left);
  course.pass({middle.slow, middle.fast}, !(jump > least));
  if (any(jump > least)) {
    sample_between(left, right, jump, least,
                   [&](const U& state, auto wanted) { course.pass(speeds_at(state), wanted); });
  }
  course.pass(at_right);

  // Einfeldt's speeds keep a shock sharp. Only bounds on all speeds open a compound wave.
  const auto bent = course.bends();
  const T a = min(select(bent, course.slowest(), min(at_left[0], middle.slow)), -1e-300);
  const T b = max(select(bent, course.fastest(), max(at_right[1], middle.fast)), 1e-300);
  const T share = 1 / (b - a);

  // Of an exact split, the middle family is upwinded by its own speed.
  const U change = right - left;
  const U once = middle.families.C * change;
  const U twice = middle.families.C * once;
  const T upwinded = 1 - middle.centre / select(middle.centre < 0, a, b);
  const U spared = [&] {
    const U contact = select(middle.exact && !ragged, upwinded, 0) * (change - twice);
    if constexpr (field_count<M> <= 3) return contact;
    // Otherwise a parabola through (a, |a|) and (b, |b|) stands for the speeds' magnitude, where
    // HLL has a line (Castro and Fernández-Nieto, SIAM J. Sci. Comput. 34, 2012).
    const T radius = middle.families.radius;
    const T p = a - middle.centre;
    const T q = b - middle.centre;
    const U bulge = ((p + q) * radius) * once - (radius * radius) * twice - (p * q) * change;
    return select(middle.exact || bent, contact, select(radius > 0, share / max(-a, b), 0) * bulge);
  }();
  return ((b * share) * model.flux(left) - (a * share) * model.flux(right)) +
         (a * b * share) * (change - spared);
}

}  // namespace catmood
