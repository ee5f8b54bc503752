#pragma once

#include <cstddef>

#include "catmood/relaxation/closed_forms.hpp"
#include "catmood/relaxation/lane_by_lane.hpp"
#include "catmood/relaxation/stiffness.hpp"

namespace catmood {

/// Advances U' = G + S(U) over one step in a pack of cells, for a constant G. It takes G as the
/// increment D = Δt G. The relaxed rows of each equation are multiplied through by e, or e².
template <Model M, class T>
class LocalSolves {
  static constexpr std::size_t K = relaxed_count<M>;
  using U = StateOf<M, T>;
  using Change = Increment<T, field_count<M>>;
  using Relaxed = State<T, K>;

 public:
  /// `solver` takes the live lanes that Newton's method fails on, or all of them if
  /// `bypass_newton`.
  LocalSolves(const M& model, Stiffness<T> stiffness, double dt, typename T::Mask live,
              CellSolver* solver, bool bypass_newton)
      : model_(model),
        e_(stiffness.e),
        half_(stiffness.w * (dt / 2)),
        live_(live),
        solver_(solver),
        bypass_newton_(bypass_newton) {}

  /// V = B + fraction Δt S(V)
  [[nodiscard]] U implicit_euler(const U& B, double fraction = 1) const {
    if constexpr (K == 0)
      return B;
    else
      return solution<T>({B, e_, 2 * fraction * half_, {}});
  }

  /// V = U + D + (Δt/2) (S(U) + S(V))
  [[nodiscard]] U trapezoid(const U& old, const Change& D) const {
    if constexpr (K == 0)
      return old + D;
    else
      return solution<T>({old + D, e_, half_, half_ * model_.relaxation(old)});
  }

  /// V = U + D + Δt S(V) - (Δt/2) J(U) (Δt S(V) + D')
  [[nodiscard]] U taylor(const U& old, const Change& D, const Change& D_prime) const {
    if constexpr (K == 0) {
      return old + D;
    } else {
      if constexpr (has_closed_forms) {
        if (!bypass_newton_) return closed_forms().taylor(old, D, D_prime);
      }
      const Relaxed drift = (-half_ * e_) * relaxation_along(model_, old, D_prime.value());
      return solution<Matrix<T, K>>({old + D, e_ * e_, taylor_weight(old), drift});
    }
  }
  [[nodiscard]] U taylor(const U& old, const Change& D) const { return taylor(old, D, D); }

  /// The average over the step: V - ½ (I - (Δt/2) J(U))⁻¹ (V - U), with V = taylor(U, D).
  [[nodiscard]] U mean(const U& old, const Change& D) const {
    if constexpr (K == 0) {
      return old + 0.5 * D;
    } else {
      if constexpr (has_closed_forms) {
        if (!bypass_newton_) return closed_forms().mean(old, D);
      }
      const Relaxed end = tail<K>(taylor(old, D));
      const Relaxed carried = half_ * relaxation_along(model_, old, D.value(), conserved_count<M>);
      const Relaxed change = e_ * (end - tail<K>(old)) + carried;
      return with_tail(old + 0.5 * D, step_back(old, end, change));
    }
  }

  /// mean(U, 0): the cell's state, relaxed in place.
  [[nodiscard]] U mean(const U& old) const {
    if constexpr (K == 0) {
      return old;
    } else {
      if constexpr (has_closed_forms) {
        if (!bypass_newton_) return closed_forms().mean(old);
      }
      const Relaxed end = tail<K>(solution<Matrix<T, K>>({old, e_ * e_, taylor_weight(old), {}}));
      return with_tail(old, step_back(old, end, e_ * (end - tail<K>(old))));
    }
  }

 private:
  static constexpr bool has_closed_forms = K == 1 && AffineSource<M>;
  [[nodiscard]] ClosedForms<M, T> closed_forms() const { return {model_, e_, half_}; }

  /// e (I - (Δt/2) J(U)) in the relaxed fields.
  [[nodiscard]] Matrix<T, K> damping(const U& old) const {
    return e_ - half_ * relaxed_jacobian(model_, old);
  }

  /// With ε = 0 the equation says R(V) = 0, and must still say so where J(U) is singular.
  [[nodiscard]] Matrix<T, K> taylor_weight(const U& old) const {
    if constexpr (AffineSource<M>) return (2 * half_) * damping(old);
    return (2 * half_) * (select(e_ == 0, 1e-100, e_) - half_ * relaxed_jacobian(model_, old));
  }

  [[nodiscard]] Relaxed step_back(const U& old, const Relaxed& end, const Relaxed& change) const {
    const Relaxed average = end - 0.5 * solve(damping(old), change);
    if constexpr (AffineSource<M>) return average;
    // No change needs no correction, even where J(U) is singular and ε = 0.
    else
      return select(largest_magnitude(change) == 0, end, average);
  }

  template <class Weight>
  [[nodiscard]] U solution(const LocalEquation<M, T, Weight>& equation) const {
    Relaxed r = tail<K>(equation.base);
    if (bypass_newton_) [[unlikely]] {
      r = solve_lane_by_lane(*solver_, model_, equation, r, live_);
    } else if constexpr (AffineSource<M>) {
      r = equation.first_iterate(model_);
    } else {
      if constexpr (requires { model_.equilibrium(equation.base); }) {
        if (any(e_ == 0)) r = select(e_ == 0, model_.equilibrium(equation.base), r);
      }
      const auto failed = equation.iterate(model_, r, live_);
      if (any(failed)) [[unlikely]]
        r = solve_lane_by_lane(*solver_, model_, equation, r, failed);
    }
    return with_tail(equation.base, r);
  }

  M model_;
  T e_;
  T half_;  // w Δt / 2
  typename T::Mask live_;
  CellSolver* solver_;
  bool bypass_newton_;
};

}  // namespace catmood
