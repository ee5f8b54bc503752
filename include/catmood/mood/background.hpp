#pragma once

#include <cstddef>

#include "catmood/limiter/intermediate_states.hpp"

namespace catmood {

/// How rough the coefficients and the source alone make a steady state around a cell, as a part of
/// the fields' ranges. The levels of the cascade differ by about that much, so a detector with
/// less tolerance would flag its own repairs for ever.
template <class S>
typename S::T background_roughness(const S& step, const ScaledNorm<S::N>& norm, Fields in,
                                   typename S::At i) {
  using M = typename S::ModelType;
  using T = typename S::T;
  using U = typename S::U;
  const U state = S::load(in, i);
  const T slowness = 1 / largest_speed(step.cell(i), state);
  const auto profile = [&](Index offset) {
    if constexpr (Balanced<M>)
      return carry(state, step.cell(i), step.cell(i, offset));
    else
      return slowness * step.cell(i, offset).flux(state);
  };

  T roughness = 0;
  U here = profile(-2);
  U last_change{};
#pragma GCC unroll 1
  for (Index face = -1; face <= 2; ++face) {
    const U next = profile(face);
    U change = here - next;  // NOLINT(misc-const-correctness): only without a source
    if constexpr (HasSource<M> && !Balanced<M>)
      change = with_source(change, step.face(i, face), state, step.dx, nullptr, slowness);
    const T slope = norm(U{}, change);
    roughness = max(roughness, max(slope * slope, face > -1 ? norm(last_change, change) : 0));
    here = next;
    last_change = change;
  }
  // A river may fall by many depths in a cell, and its fronts must still be seen.
  roughness = select(share_in_cell(step, i) < 1, min(roughness, 1e-3 * norm(state)), roughness);
  // A fourth difference is at most four second ones.
  return select(is_finite(roughness), 4 * roughness, 0);
}

/// Whether a cell changes far less than the source alone would change those around it, though the
/// step resolves that source. Such a slow wave lasts for thousands of steps, and the limited flux
/// would spread it as if it were fast.
template <class S>
typename S::T::Mask is_in_balance(const S& step, const ScaledNorm<S::N>& norm, Fields in,
                                  Fields out, typename S::At i) {
  using T = typename S::T;
  const auto [e, weight] = step.in_cell(i).span();
  const auto J = relaxed_jacobian(step.cell(i), S::load(in, i));
  T source = 0;
#pragma GCC unroll 1
  for (Index at = -slope_radius; at <= slope_radius; ++at) {
    const auto R = step.cell(i, at).relaxation(S::load(in, i, at));
    source = max(source, norm(with_tail(typename S::U{}, R)));
  }
  return weight * max(abs(trace(J)), sqrt(abs(trace(J, J)))) < 4 * e &&
         e * norm(S::load(in, i), S::load(out, i)) < 0.5 * weight * source;
}

}  // namespace catmood
