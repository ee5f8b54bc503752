#pragma once

#include <cstddef>
#include <utility>

#include "catmood/nonlinear/cell_solver.hpp"
#include "catmood/nonlinear/local_equation.hpp"

namespace catmood {

/// A step this small beside the unknown ends Newton's method: the next would be its square.
constexpr double newton_tolerance = 1e-9;
constexpr int newton_iterations = 24;
/// Past this an iterate has run away: its square overflows, which can make R look like zero.
constexpr double newton_runaway = 1e150;

template <class T>
struct NewtonOutcome {
  typename T::Mask failed;
  /// The lanes where the source damped throughout, and the first step all but reached the root.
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
  using Mask = typename T::Mask;
  constexpr std::size_t size = Equation::size;
  const auto start = r;
  const auto in_range = [&] {
    return in_every<size>([&](std::size_t i) { return abs(r[i]) < newton_runaway; });
  };
  const auto noise = [&] { return newton_noise * largest_magnitude(equation.state(start, 0)); };
  // Returns the size of the step, and the source's Jacobian.
  const auto iterate = [&](const T& slack) {
    const auto linear = equation.linearised(model, r);
    // A solved lane may well be singular: quadratic friction at rest, with ε = 0.
    const Mask solved = in_every<size>([&](std::size_t i) { return linear.residual[i] == 0; });
    if (!any(pending && !(solved && in_range()))) {
      pending = Mask::everywhere(false);
      return std::pair{T(0), linear.source_jacobian};
    }
    const auto step = select(solved || !pending, {}, solve(linear.jacobian, linear.residual));
    r = r - step;
    pending = pending &&
              !(in_range() && in_every<size>([&](std::size_t i) {
                  return abs(step[i]) <= newton_tolerance * (abs(r[i]) + abs(start[i])) + slack;
                }));
    return std::pair{largest_magnitude(step), linear.source_jacobian};
  };

  const auto [first_step, first_source] = iterate(0);
  NewtonOutcome<T> outcome{pending, span.damps(first_source), first_step == 0};
  if (!any(pending)) return outcome;

  const Mask goes_on = pending;
  const auto [second_step, source] = iterate(0);
  const Mask linear = span.damps(source) && is_nearly_linear(span, first_source, source, first_step,
                                                             second_step - noise());
  outcome.straight = outcome.straight && (linear || !goes_on);
  // The steps shrink quadratically, so the third is known without taking it. Constraints that vary
  // lag behind by one step, and then they shrink linearly.
  const T ratio = second_step / first_step;
  const T third_step = second_step * ratio * (effects_vary(model) ? T(1) : ratio);
  pending = pending && !(linear && in_range() && in_every<size>([&](std::size_t i) {
                           return third_step <= 1e-16 * abs(r[i]);
                         }));

  for (int done = 2; done < newton_iterations && any(pending); ++done)
    iterate(done < newton_iterations / 3 ? 0 : noise());
  outcome.failed = pending;
  return outcome;
}

}  // namespace catmood
