#pragma once

#include "catmood/limiter/scaled_norm.hpp"
#include "catmood/media/medium_survey.hpp"

// A flux that is not convex has waves between two states that neither of them has.

namespace catmood {

/// Calls visit(state) at the states that cut the way from `left` to `right` into equal parts.
template <class T, std::size_t N, class Visit>
void sample_between(const State<T, N>& left, const State<T, N>& right, int parts, Visit visit) {
#pragma GCC unroll 1
  for (int part = 1; part < parts; ++part) {
    const double share = 1.0 * part / parts;
    visit((1 - share) * left + share * right);
  }
}

/// Into how many parts a jump is cut, to find those waves; and a large one, for the time step.
constexpr int few_parts = 4;
template <class M>
constexpr int many_parts = conserved_count<M> <= 1 ? 32 : 16;

/// The fastest wave of the admissible states between two cells; 0 where they differ little.
template <Model M, class T>
[[CATMOOD_FLATTEN, gnu::noinline]] T speed_between(const M& model, const StateOf<M, T>& left,
                                                   const StateOf<M, T>& right, const T& jump) {
  constexpr double large_jump = 0.25;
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
typename S::T speed_between(const S& step, const ScaledNorm<S::N>& norm, Fields U,
                            typename S::At face) {
  const auto here = step.face(face);
  const auto [near, at_step, share] = medium_on_faces(step, U, face);
  const auto left = carried_to(here, share, step, U, face, -1);
  const auto right = carried_to(here, share, step, U, face, 0);
  // The states of two media have nothing between them.
  const auto at_interface =
      S::T::Mask::everywhere(Layered<typename S::ModelType>) && near && face.live();
  const typename S::T jump = select(face.live() && !at_interface, norm(left, right), 0);
  const typename S::T fastest = any(jump > 1.0 / 64) ? speed_between(here, left, right, jump) : 0;
  if constexpr (Layered<typename S::ModelType> && S::N == 1)
    return max(fastest, bottleneck_speed(step, U, at_interface, face));
  return fastest;
}

}  // namespace catmood
