#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "catmood/media/medium_survey.hpp"

// A flux that is not convex has waves between two states that neither of them has.

namespace catmood {

/// How large a jump is, as a part of the fields' ranges.
template <std::size_t N>
class JumpGauge {
 public:
  explicit JumpGauge(std::span<const FieldScale> scales) {
    for (std::size_t f = 0; f < scales.size(); ++f)
      reciprocals_[f] = scales[f].range > 0 ? 1 / scales[f].range : 0;
  }

  template <class T>
  [[nodiscard]] T operator()(const State<T, N>& left, const State<T, N>& right) const {
    return (*this)(right - left);
  }
  template <class T>
  [[nodiscard]] T operator()(const State<T, N>& change) const {
    return largest_magnitude(scaled(change));
  }
  /// Of two changes together, which cannot cancel.
  template <class T>
  [[nodiscard]] T of_both(const State<T, N>& a, const State<T, N>& b) const {
    return (*this)(tabulate<N, T>([&](std::size_t f) { return abs(a[f]) + abs(b[f]); }));
  }
  template <class T>
  [[nodiscard]] State<T, N> scaled(const State<T, N>& change) const {
    return tabulate<N, T>([&](std::size_t f) { return reciprocals_[f] * change[f]; });
  }

  /// The scalar product of two changes, in those units.
  template <class T>
  [[nodiscard]] T dot(const State<T, N>& a, const State<T, N>& b) const {
    T sum = 0;
    unroll<N>([&](std::size_t f) {
      sum = multiply_add(reciprocals_[f] * a[f], reciprocals_[f] * b[f], sum);
    });
    return sum;
  }

 private:
  std::array<double, N> reciprocals_{};
};

/// Calls visit(state) at the states that cut the way from `left` to `right` into equal parts.
template <class T, std::size_t N, class Visit>
void sample_between(const State<T, N>& left, const State<T, N>& right, int parts, Visit visit) {
#pragma GCC unroll 1
  for (int part = 1; part < parts; ++part) {
    const double share = 1.0 * part / parts;
    visit((1 - share) * left + share * right);
  }
}

/// Into how many parts a jump is cut at first, and where it needs a close look.
constexpr int few_parts = 4;
template <class M>
constexpr int many_parts = conserved_count<M> <= 1 ? 32 : 16;
/// As a part of the fields' ranges. Only such a jump gets that look.
constexpr double large_jump = 0.25;

/// The fastest wave of the admissible states between two cells; 0 where they differ little.
template <Model M, class T>
[[CATMOOD_FLATTEN, gnu::noinline]] T speed_between(const M& model, const StateOf<M, T>& left,
                                                   const StateOf<M, T>& right, const T& jump) {
  T fastest = 0;
  const auto take = [&](typename T::Mask wanted, T speed) {
    fastest = select(wanted && is_finite(speed), max(fastest, speed), fastest);
  };
  const auto sample = [&](int parts, typename T::Mask wanted) {
    if (!any(wanted)) return;
    sample_between(left, right, parts, [&](const auto& state) {
      take(wanted && is_valid(model, state), largest_speed(model, state));
      if constexpr (field_count<M> == 1 && !HasProduct<M>) {
        // These see a peak of the speed, however narrow.
        for (const auto& end : {left, right})
          take(wanted, abs((model.flux(state)[0] - model.flux(end)[0]) / (state[0] - end[0])));
      }
    });
  };
  sample(few_parts, jump > 1.0 / 64 && jump <= large_jump);
  sample(many_parts<M>, jump > large_jump);
  return fastest;
}

/// The same for the faces of a pack.
template <class S>
typename S::T speed_between(const S& step, const JumpGauge<S::N>& gauge, Fields U,
                            typename S::At face) {
  const auto here = step.face(face);
  const auto [near, at_step, share] = medium_on_faces(step, U, face);
  const auto left = carried_to(here, share, step, U, face, -1);
  const auto right = carried_to(here, share, step, U, face, 0);
  // The states of two media have nothing between them.
  const auto at_interface =
      S::T::Mask::everywhere(Layered<typename S::ModelType>) && near && face.live();
  const typename S::T jump = select(face.live() && !at_interface, gauge(left, right), 0);
  const typename S::T fastest = any(jump > 1.0 / 64) ? speed_between(here, left, right, jump) : 0;
  if constexpr (Layered<typename S::ModelType> && S::N == 1)
    return max(fastest, bottleneck_speed(step, U, at_interface, face));
  return fastest;
}

}  // namespace catmood
