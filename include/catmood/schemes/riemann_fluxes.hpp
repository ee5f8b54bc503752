#pragma once

#include "catmood/models/concept.hpp"
#include "catmood/stepping/stepper.hpp"

namespace catmood {

template <Model M, class T>
StateOf<M, T> rusanov_flux(const M& model, const StateOf<M, T>& left, const StateOf<M, T>& right) {
  const T speed = max(largest_speed(model, left), largest_speed(model, right));
  return 0.5 * (model.flux(left) + model.flux(right) - speed * (right - left));
}

template <Model M, class T>
State<T, 2> hll_speeds(const M& model, const StateOf<M, T>& left, const StateOf<M, T>& right) {
  const State<T, 2> from_left = model.speeds(left);
  const State<T, 2> from_right = model.speeds(right);
  return {min(min(from_left[0], from_right[0]), 0), max(max(from_left[1], from_right[1]), 0)};
}

template <Model M, class T>
StateOf<M, T> hll_flux(const M& model, const StateOf<M, T>& left, const StateOf<M, T>& right) {
  const auto [slow, fast] = hll_speeds(model, left, right);
  const auto upwinded = fast * model.flux(left) - slow * model.flux(right);
  const auto flux = (1 / (fast - slow)) * (upwinded + (slow * fast) * (right - left));
  return select(fast == slow, 0.5 * (model.flux(left) + model.flux(right)), flux);
}

template <Model M, class T>
StateOf<M, T> riemann_flux(Fallback kind, const M& model, const StateOf<M, T>& left,
                           const StateOf<M, T>& right) {
  return kind == Fallback::hll ? hll_flux(model, left, right) : rusanov_flux(model, left, right);
}

/// The state at which that flux divides the way from left to right, for products.
template <Model M, class T>
StateOf<M, T> riemann_state(Fallback kind, const M& model, const StateOf<M, T>& left,
                            const StateOf<M, T>& right) {
  const StateOf<M, T> mean = 0.5 * (left + right);
  if (kind != Fallback::hll) return mean;
  const auto [slow, fast] = hll_speeds(model, left, right);
  return select(fast == slow, mean, (1 / (fast - slow)) * (fast * left - slow * right));
}

}  // namespace catmood
