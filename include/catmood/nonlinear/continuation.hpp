#pragma once

#include <algorithm>
#include <optional>

#include "catmood/nonlinear/newton.hpp"

namespace catmood {

/// The relaxed fields at the end of a step, and their average over it.
template <class T, std::size_t K>
struct Passage {
  State<T, K> end;
  State<T, K> mean;
};

/// Takes one cell through a step in parts of implicit Euler, each so short that Newton's method
/// finds an admissible root nearby. It is for a stiff source whose effects vary: transport drags
/// the cell along a curved equilibrium, which would cost a Rosenbrock method thousands of substeps.
/// `change` is Δt G. Nothing, if the cell leaves the admissible states.
template <Model M>
std::optional<Passage<Scalar, relaxed_count<M>>> continue_in_parts(const M& model,
                                                                   const StateOf<M, Scalar>& start,
                                                                   const StateOf<M, Scalar>& change,
                                                                   Span<Scalar> span) {
  constexpr std::size_t K = relaxed_count<M>;
  constexpr int most_attempts = 200;
  Passage<Scalar, K> passage{tail<K>(start), {}};
  double time = 0;
  double h = 0.25;
  for (int attempts = 0; attempts < most_attempts && h > 1e-12; ++attempts) {
    h = std::min(h, 1 - time);
    const auto constraints =
        Constraints<Scalar, K>::at(model, with_tail(start + time * change, passage.end));
    auto r = passage.end + h * tail<K>(change);
    const LocalEquation<M, Scalar, Scalar> part{
        with_tail(start + (time + h) * change, r), span.e, h * span.weight, {}, &constraints};
    const auto outcome = newton(model, part, Span<Scalar>{span.e, h * span.weight}, r, {true});
    if (!all(!outcome.failed && is_valid(model, part.state(r)))) {
      h /= 4;
      continue;
    }
    passage = {r, passage.mean + (h / 2) * (passage.end + r)};
    if (h == 1 - time) return passage;
    time += h;
    h *= 2;
  }
  return std::nullopt;
}

}  // namespace catmood
