#pragma once

#include <cstddef>
#include <optional>

#include "catmood/nonlinear/newton.hpp"

namespace catmood {

/// Newton steps, each halved until it makes R smaller. From a blind start full steps may diverge.
template <Model M>
StateOf<M, Scalar> approach_equilibrium(const M& model, StateOf<M, Scalar> state) {
  const auto size = [&](const auto& trial) { return largest_magnitude(model.relaxation(trial)); };
  for (int iteration = 0; iteration < 200; ++iteration) {
    const auto step = solve(relaxed_jacobian(model, state), model.relaxation(state));
    const auto moved = [&](double part) {
      return with_tail(state, tail<relaxed_count<M>>(state) - part * step);
    };
    double part = 1;
    while (!all(size(moved(part)) < size(state))) {
      part /= 2;
      if (part < 1e-15) return state;
    }
    state = moved(part);
  }
  return state;
}

/// The state with the same conserved fields and R = 0. A source may have several zeros, so this
/// tries a few starting points and takes the first admissible zero that does not repel.
template <Model M>
std::optional<StateOf<M, Scalar>> equilibrium_of(const M& model, const StateOf<M, Scalar>& state) {
  constexpr std::size_t K = relaxed_count<M>;
  const auto equation = [&](Scalar start) {
    const auto guess = tabulate<K, Scalar>([&](std::size_t) { return start; });
    return LocalEquation<M, Scalar, Scalar>{with_tail(state, guess), 0, 1, {}};
  };
  if constexpr (requires { model.equilibrium(state); }) {
    return with_tail(state, model.equilibrium(state));
  } else if constexpr (AffineSource<M>) {
    return with_tail(state, equation(0).affine_solution(model));
  } else {
    for (const Scalar& start : {Scalar(0), state[0], Scalar(1), Scalar(-1)}) {
      const auto zero = equation(start);
      auto r = tail<K>(approach_equilibrium(model, zero.base));
      const auto pending = newton(model, zero, Span<Scalar>{0, 1}, r, {true}).failed;
      const auto found = with_tail(state, r);
      const auto repels = trace(relaxed_jacobian(model, found)) > 0;
      if (all(!pending && is_valid(model, found) && !repels)) return found;
    }
    return std::nullopt;
  }
}

}  // namespace catmood
