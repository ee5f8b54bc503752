#pragma once

#include <cstddef>
#include <optional>

#include "catmood/relaxation/cell_solver.hpp"
#include "catmood/relaxation/derivatives.hpp"

namespace catmood {

/// A step this small beside the unknown ends Newton's method: the next would be its square.
constexpr double newton_tolerance = 1e-9;
constexpr int newton_iterations = 24;
/// Past this an iterate has run away: its square overflows, which can make R look like zero.
constexpr double newton_runaway = 1e150;

/// Every implicit equation of the schemes has this form, in the relaxed fields r of V:
///
///     scale (r(V) - r(base)) = weight R(V) + offset
///
/// V shares its conserved fields with `base`. The weight is a number or a matrix.
template <Model M, class T, class Weight>
struct LocalEquation {
  static constexpr std::size_t K = relaxed_count<M>;
  using Unknowns = State<T, K>;

  StateOf<M, T> base;
  T scale;
  Weight weight;
  std::optional<Unknowns> offset;

  [[nodiscard]] Unknowns right_side(const M& model, const Unknowns& r) const {
    const Unknowns source = weight * model.relaxation(with_tail(base, r));
    return offset ? source + *offset : source;
  }
  [[nodiscard]] Unknowns residual(const M& model, const Unknowns& r) const {
    return scale * (r - tail<K>(base)) - right_side(model, r);
  }
  [[nodiscard]] Matrix<T, K> jacobian(const M& model, const Unknowns& r) const {
    return scale - weight * relaxed_jacobian(model, with_tail(base, r));
  }

  /// One Newton step from `base`: the solution, if R is affine in r.
  [[nodiscard]] Unknowns first_iterate(const M& model) const {
    const Unknowns r = tail<K>(base);
    return r + solve(jacobian(model, r), right_side(model, r));
  }

  /// Newton's method in the `pending` lanes. Returns those that did not converge. Each lane stops
  /// by its own step, not by its residual, which is all rounding error when the source is stiff.
  typename T::Mask iterate(const M& model, Unknowns& r, typename T::Mask pending) const {
    const Unknowns start = r;
    for (int iteration = 0; iteration < newton_iterations && any(pending); ++iteration) {
      const Unknowns defect = residual(model, r);
      // A solved lane may well be singular: quadratic friction at rest, with ε = 0.
      pending = pending && !(largest_magnitude(defect) == 0 && is_finite(defect) && in_range(r));
      const Unknowns step = solve(jacobian(model, r), defect);
      r = select(pending, r - step, r);
      const T noise =
          iteration < newton_iterations / 3 ? 0 : newton_noise * largest_magnitude(base);
      auto converged = in_range(r);
      unroll<K>([&](std::size_t i) {
        converged =
            converged && abs(step[i]) <= newton_tolerance * (abs(r[i]) + abs(start[i])) + noise;
      });
      pending = pending && !converged;
    }
    return pending;
  }

 private:
  static typename T::Mask in_range(const Unknowns& r) {
    return is_finite(r) && largest_magnitude(r) < newton_runaway;
  }
};

}  // namespace catmood
