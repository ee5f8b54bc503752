#pragma once

#include <cstddef>

#include "catmood/relaxation/cell_solver.hpp"
#include "catmood/relaxation/local_equation.hpp"

namespace catmood {

/// A step this small beside the unknown ends Newton's method: the next would be its square.
constexpr double newton_tolerance = 1e-9;
constexpr int newton_iterations = 24;
/// Past this an iterate has run away: its square overflows, which can make R look like zero.
constexpr double newton_runaway = 1e150;

template <class T>
struct NewtonOutcome {
  typename T::Mask failed;
  /// Where the source damped throughout, and the first step all but reached the root.
  typename T::Mask straight;
  /// Where the start was a root already.
  typename T::Mask resting;
};

/// From the Jacobians and the sizes of the first two Newton steps: whether the source is so nearly
/// linear over the first that no other root can lie on the way.
template <class T, std::size_t K>
typename T::Mask is_nearly_linear(Span<T> span, const Matrix<T, K>& first,
                                  const Matrix<T, K>& second, T first_step, T second_step) {
  // Both tests are relative to the source's effect, as long as it has any.
  const T effect = span.weight * largest_magnitude(diagonal(first)) + 0.02 * span.e;
  return span.weight * largest_magnitude(diagonal(second) - diagonal(first)) <= 0.25 * effect &&
         second_step * (span.e + effect) <= 0.05 * effect * first_step;
}

/// Newton's method from `r`, in the `pending` lanes. Each lane stops by its own step, not by its
/// residual, which is all rounding error when the source is stiff.
template <Model M, class T, class Equation>
NewtonOutcome<T> newton(const M& model, const Equation& equation, Span<T> span,
                        typename Equation::Unknowns& r, typename T::Mask pending) {
  constexpr std::size_t size = Equation::size;
  const auto start = r;
  const T noise = newton_noise * largest_magnitude(equation.state(r, 0));
  const auto in_range = [&] { return is_finite(r) && largest_magnitude(r) < newton_runaway; };
  NewtonOutcome<T> outcome{pending, pending, pending};
  T first_step = 0;
  Matrix<T, relaxed_count<M>> first_source{};

  for (int iteration = 0; iteration < newton_iterations && any(pending); ++iteration) {
    const auto [residual, jacobian, source] = equation.linearised(model, r);
    const auto was_pending = pending;
    // A solved lane may well be singular: quadratic friction at rest, with ε = 0.
    pending = pending && !(largest_magnitude(residual) == 0 && is_finite(residual) && in_range());
    const auto step = solve(jacobian, residual);
    if (iteration == 0) {
      outcome.resting = !pending;
      outcome.straight = span.damps(source);
      first_step = largest_magnitude(step);
      first_source = source;
    } else if (iteration == 1) {
      const auto linear = is_nearly_linear(span, first_source, source, first_step,
                                           select(pending, largest_magnitude(step) - noise, 0));
      outcome.straight = outcome.straight && (!was_pending || (linear && span.damps(source)));
    }
    r = select(pending, r - step, r);
    const T slack = iteration < newton_iterations / 3 ? 0 : noise;
    pending = pending &&
              !(in_range() && in_every<size>([&](std::size_t i) {
                  return abs(step[i]) <= newton_tolerance * (abs(r[i]) + abs(start[i])) + slack;
                }));
  }
  outcome.failed = pending;
  return outcome;
}

}  // namespace catmood
