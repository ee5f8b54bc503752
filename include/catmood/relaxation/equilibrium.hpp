#pragma once

#include <cstddef>
#include <optional>

#include "catmood/relaxation/local_equation.hpp"

namespace catmood {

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
    return with_tail(state, equation(0).first_iterate(model));
  } else {
    for (const Scalar start : {Scalar(0), state[0], Scalar(1), Scalar(-1)}) {
      const auto zero = equation(start);
      auto r = tail<K>(zero.base);
      Scalar::Mask pending{true};
      // From a blind start Newton's method may halve its way down for long.
      for (int round = 0; round < 8; ++round) pending = zero.iterate(model, r, pending);
      const auto found = with_tail(state, r);
      const auto jacobian = relaxed_jacobian(model, found);
      Scalar trace = 0;
      for (std::size_t i = 0; i < K; ++i) trace += jacobian.columns[i][i];
      if (all(!pending && is_valid(model, found) && !(trace > 0))) return found;
    }
    return std::nullopt;
  }
}

}  // namespace catmood
