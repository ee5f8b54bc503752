#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "catmood/schemes/balance.hpp"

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
    return largest_magnitude(
        tabulate<N, T>([&](std::size_t f) { return reciprocals_[f] * (right[f] - left[f]); }));
  }

  /// The scalar product of two changes, in those units.
  template <class T>
  [[nodiscard]] T dot(const State<T, N>& a, const State<T, N>& b) const {
    return sum_of(tabulate<N, T>(
        [&](std::size_t f) { return (reciprocals_[f] * a[f]) * (reciprocals_[f] * b[f]); }));
  }

 private:
  std::array<double, N> reciprocals_{};
};

/// Calls visit(state, wanted) at even intervals strictly between two states: for 4 parts where the
/// jump is above `least`, and 32 where it is a quarter of the range. `wanted` are the lanes whose
/// sample it is, so that no lane depends on another.
template <class T, std::size_t N, class Visit>
void sample_between(const State<T, N>& left, const State<T, N>& right, const T& jump, double least,
                    Visit visit) {
  constexpr int parts = 32;
  const auto few = jump > least;
  const auto many = few && jump > 0.25;
  const int stride = any(many) ? 1 : parts / 4;
  for (int part = stride; part < parts; part += stride) {
    const double share = 1.0 * part / parts;
    visit((1 - share) * left + share * right, part % (parts / 4) == 0 ? few : many);
  }
}

/// The fastest wave of the admissible states between two cells; 0 where they differ little.
template <Model M, class T>
[[gnu::flatten, gnu::noinline]] T speed_between(const M& model, const StateOf<M, T>& left,
                                                const StateOf<M, T>& right, const T& jump) {
  T fastest = 0;
  const auto take = [&](typename T::Mask wanted, T speed) {
    fastest = select(wanted && is_finite(speed), max(fastest, speed), fastest);
  };
  sample_between(left, right, jump, 1.0 / 64, [&](const auto& state, auto wanted) {
    take(wanted && is_valid(model, state), largest_speed(model, state));
    if constexpr (field_count<M> == 1) {
      // These see a peak of the speed, however narrow.
      for (const auto& end : {left, right})
        take(wanted, abs((model.flux(state)[0] - model.flux(end)[0]) / (state[0] - end[0])));
    }
  });
  return fastest;
}

/// The same for the faces of a pack.
template <class S>
typename S::T speed_between(const S& step, const JumpGauge<S::N>& gauge, Fields U,
                            typename S::At face) {
  const auto here = step.face(face);
  const auto left = carried_to(here, step, U, face, -1);
  const auto right = carried_to(here, step, U, face, 0);
  const typename S::T jump = select(face.live(), gauge(left, right), 0);
  return any(jump > 1.0 / 64) ? speed_between(here, left, right, jump) : 0;
}

}  // namespace catmood
