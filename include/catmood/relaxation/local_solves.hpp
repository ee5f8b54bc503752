#pragma once

#include <cstddef>
#include <optional>

#include "catmood/core/outlined.hpp"
#include "catmood/core/sweep.hpp"
#include "catmood/nonlinear/trusted_root.hpp"
#include "catmood/relaxation/closed_forms.hpp"
#include "catmood/relaxation/drag.hpp"
#include "catmood/relaxation/radau.hpp"
#include "catmood/relaxation/stiffness.hpp"

namespace catmood {

/// Notes the cells that took substeps.
struct SubstepMarks {
  double* cells;
  bool any = false;
};

/// Substeps give no values at the nodes of a collocation. This says what stands in for them all:
/// the average over the step, or its end.
enum class Nodal { mean, end };

/// The pack of cells that a solve is for, and what its lanes may fall back on.
template <class T>
struct SolveSite {
  At<T> pack;
  LastResort last_resort;
  bool expects_growth;
  /// Null if this solve's substeps are not to be counted.
  SubstepMarks* marks;
};

/// Advances U' = G + R(U)/ε over one step in a pack of cells. It takes the rate of transport G as
/// the increment D = Δt G. Below, J = (∂R/∂U)/ε. With 1/ε = w/e as in Stiffness, the relaxed rows
/// of each equation are multiplied through by e, or e², so that ε may be 0.
///
/// If it is `general`, substeps replace the formulas below in the lanes where they cannot be
/// trusted. If not, the source must be a drag, or else affine, and the caller must check that it
/// `damps`.
template <Model M, class T, bool general>
class LocalSolves {
  static constexpr std::size_t N = field_count<M>;
  static constexpr std::size_t K = relaxed_count<M>;
  using U = StateOf<M, T>;
  using Change = Increment<T, N>;
  using Relaxed = State<T, K>;
  using Mask = typename T::Mask;

 public:
  LocalSolves(const M& model, Stiffness<T> stiffness, double dt, const SolveSite<T>& site)
      : model_(model), e_(stiffness.e), half_(stiffness.w * (dt / 2)), site_(site) {}

  [[nodiscard]] Span<T> span(double fraction = 1) const { return {e_, 2 * fraction * half_}; }
  [[nodiscard]] Mask damps(const U& state) const {
    return outlined_if<Large<M>>([&] { return span().damps(growth_jacobian(model_, state)); });
  }

  /// V = U + D + fraction Δt R(V)/ε
  [[nodiscard]] U implicit_euler(const U& old, const Change& D, double fraction = 1) const {
    return stage(old + D, fraction, {old, D.value(), span(fraction)});
  }

  /// V = base + fraction Δt R(V)/ε, as a stage of a method whose V stands for the solution of
  /// `ode`.
  [[nodiscard]] U stage(const U& base, double fraction, const CellOde<M, T>& ode) const {
    if constexpr (K == 0)
      return base;
    else
      return solution({base, e_, 2 * fraction * half_, {}}, ode);
  }

  /// V = U + D + (Δt/2) (R(U) + R(V))/ε
  [[nodiscard]] U trapezoid(const U& old, const Change& D) const {
    if constexpr (K == 0) {
      return old + D;
    } else {
      const auto constraints = constraints_at(model_, old);
      return solution({old + D, e_, half_, half_ * model_.relaxation(old), pointer_to(constraints)},
                      {old, D.value(), span()});
    }
  }

  /// V = U + D + Δt R(V)/ε - (Δt/2) J(U) (Δt R(V)/ε + D')
  [[nodiscard]] U taylor(const U& old, const Change& D, const Change& D_prime) const {
    if constexpr (K == 0) {
      return old + D;
    } else {
      if constexpr (has_closed_forms) {
        if (is_plain()) [[likely]]
          return closed_forms().taylor(old, D, D_prime);
      }
      return with_roots([&](auto root) {
        const auto constraints = effects_vary(model_) ? constraints_at(model_, old) : std::nullopt;
        const auto equation =
            taylor_equation(old, relaxed_jacobian(model_, old), constraints, D, D_prime);
        return equation.state(root(equation, {old, D.value(), span()}).r);
      });
    }
  }
  [[nodiscard]] U taylor(const U& old, const Change& D) const { return taylor(old, D, D); }

  /// The average over the step: V - ½ (I - (Δt/2) J(U))⁻¹ (V - U), with V = taylor(U, D).
  [[nodiscard]] U mean(const U& old, const Change& D) const {
    if constexpr (K == 0) {
      return old + 0.5 * D;
    } else {
      if constexpr (has_closed_forms) {
        if (is_plain()) [[likely]]
          return closed_forms().mean(old, D);
      }
      return with_roots([&](auto root) {
        const Matrix<T, K> R_r = relaxed_jacobian(model_, old);
        const Relaxed carried =
            half_ * relaxation_along(model_, old, D.value(), conserved_count<M>);
        const auto constraints = constraints_at(model_, old);
        const auto end =
            root(taylor_equation(old, R_r, constraints, D, D), {old, D.value(), span()});
        const Relaxed gone = end.r - tail<K>(old);
        return with_tail(old + 0.5 * D,
                         step_back(R_r, constraints, end, gone, e_ * gone + carried));
      });
    }
  }

  /// Q = mean(U, 0): the cell's state, relaxed in place.
  [[nodiscard]] U mean(const U& old) const {
    if constexpr (K == 0) {
      return old;
    } else {
      if constexpr (has_closed_forms) {
        if (is_plain()) [[likely]]
          return closed_forms().mean(old);
      }
      return with_roots([&](auto root) {
        const Matrix<T, K> R_r = relaxed_jacobian(model_, old);
        const auto constraints = constraints_at(model_, old);
        const auto end =
            root(TaylorEquation{old, e_ * e_, taylor_weight(R_r), {}, pointer_to(constraints)},
                 {old, U{}, span()});
        const Relaxed gone = end.r - tail<K>(old);
        return with_tail(old, step_back(R_r, constraints, end, gone, e_ * gone));
      });
    }
  }

  /// V_j = U + Σ_l a_jl (D_l + Δt R(V_l)/ε) at the nodes of Radau IIA, with D = factor ×
  /// difference.
  [[nodiscard]] Nodes<T, N> collocate(const U& old, const T& factor, const Nodes<T, N>& difference,
                                      Nodal wanted = Nodal::mean) const {
    const auto moved = [&](std::size_t j) {
      return add_weighted(old, factor, radau::a[j], difference);
    };
    if constexpr (K == 0) {
      return tabulate<3, U>(moved);
    } else {
      const auto base = [&](std::size_t j) { return with_tail(moved(j), tail<K>(old)); };
      const auto push = [&](std::size_t j) { return (e_ * factor) * tail<K>(difference[j]); };
      constexpr std::size_t constrained = MayExchange<M> ? K : 0;
      const auto transport = [&](std::size_t j) {
        return factor * tail<constrained>(difference[j]);
      };
      return with_roots([&](auto root) {
        return nodes_of(root,
                        {tabulate<3, U>(base), tabulate<3, Relaxed>(push), span(),
                         tabulate<3, State<T, constrained>>(transport)},
                        {old, add_weighted(U{}, factor, radau::a[2], difference), span()}, wanted);
      });
    }
  }

  /// The same for D = 0.
  [[nodiscard]] Nodes<T, N> collocate(const U& old) const {
    if constexpr (K == 0)
      return {old, old, old};
    else if constexpr (general)
      return collocate(old, 0, {});
    else
      return nodes_of(direct_root(), {{old, old, old}, {}, span(), {}}, {old, U{}, span()},
                      Nodal::mean);
  }

 private:
  using TaylorEquation = LocalEquation<M, T, Matrix<T, K>>;
  using OldConstraints = std::optional<Constraints<T, K>>;
  static const Constraints<T, K>* pointer_to(const OldConstraints& constraints) {
    return constraints ? &*constraints : nullptr;
  }
  static constexpr bool has_drag = requires(const M model, const U state) { model.drag(state); };
  static constexpr bool has_closed_forms = K == 1 && AffineSource<M>;
  [[nodiscard]] ClosedForms<M, T> closed_forms() const { return {model_, e_, half_}; }

  /// Whether every lane takes the formulas for an affine source as they are.
  [[nodiscard]] bool is_plain() const {
    return !general ||
           (AffineSource<M> && !site_.last_resort.takes_every_lane && !site_.expects_growth);
  }

  /// A Root of which no lane took substeps.
  template <class Unknowns>
  struct Plain {
    Unknowns r;
  };

  /// The function that solves an equation without iteration, for an affine source or a drag.
  [[nodiscard]] auto direct_root() const {
    return [this]<class Equation>(const Equation& equation, const CellOde<M, T>& /*ode*/) {
      // A dense system of all nodes is too long to inline.
      constexpr bool long_work = Equation::nodes > 1 && K > 1;
      return Plain<typename Equation::Unknowns>{outlined_if<long_work>([&] {
        if constexpr (has_drag)
          return drag_root(model_, equation);
        else
          return equation.affine_solution(model_);
      })};
    };
  }

  /// Returns formula(root), where root(equation, ode) solves an implicit equation. If a lane's root
  /// is in doubt, which is rare, the formula is evaluated anew with second_look(). So the common
  /// path keeps nothing in memory for that.
  template <class Formula>
  [[nodiscard]] auto with_roots(const Formula& formula) const {
    if constexpr (!general) {
      return formula(direct_root());
    } else {
      if constexpr (has_drag) {
        if (!site_.last_resort.takes_every_lane) [[likely]]
          return formula(direct_root());
      }
      return outlined([&] {
        bool settled = !site_.last_resort.takes_every_lane;
        auto result =
            formula([&]<class Equation>(const Equation& equation, const CellOde<M, T>& ode) {
              const auto first =
                  FirstRoot<M, T, Equation>::of(model_, equation, ode, site_.pack.live());
              settled = settled && !site_.pack.violate(first.evident);
              return Plain<typename Equation::Unknowns>{first.r};
            });
        if (settled) [[likely]]
          return result;
        return outlined([&] {
          return formula([&](const auto& equation, const CellOde<M, T>& ode) {
            return second_look(equation, ode);
          });
        });
      });
    }
  }

  template <class Equation>
  [[nodiscard]] Root<M, T, Equation> second_look(const Equation& equation,
                                                 const CellOde<M, T>& ode) const {
    const auto found = SecondLook<M, T, Equation>{model_, equation, ode, site_.pack.live()}.root(
        site_.last_resort);
    if (site_.marks != nullptr && any(found.substepped)) {
      double* const marks = site_.marks->cells;
      site_.pack.store(marks, select(found.substepped, 1, site_.pack.load(marks)));
      site_.marks->any = true;
    }
    return found;
  }

  [[nodiscard]] U solution(const LocalEquation<M, T, T>& equation, const CellOde<M, T>& ode) const {
    return with_roots([&](auto root) { return equation.state(root(equation, ode).r); });
  }

  template <class Finder>
  static Nodes<T, N> nodes_of(Finder root, const Collocation<M, T>& equation,
                              const CellOde<M, T>& ode, [[maybe_unused]] Nodal wanted) {
    const auto found = root(equation, ode);
    return tabulate<3, U>([&](std::size_t j) {
      if constexpr (requires { found.followed; }) {
        if (wanted == Nodal::mean) {
          return select(found.followed, with_tail(ode.start + 0.5 * ode.change, found.mean),
                        equation.state(found.r, j));
        }
      }
      return equation.state(found.r, j);
    });
  }

  [[nodiscard]] TaylorEquation taylor_equation(const U& old, const Matrix<T, K>& R_r,
                                               const OldConstraints& constraints, const Change& D,
                                               const Change& D_prime) const {
    const Relaxed drift = (-half_ * e_) * relaxation_along(model_, old, D_prime.value());
    return {old + D, e_ * e_, taylor_weight(R_r), drift, pointer_to(constraints)};
  }

  [[nodiscard]] T floored_e() const { return select(e_ == 0, 1e-100, e_); }
  /// With ε = 0 the equation says R(V) = 0, and must still say so where J(U) is singular.
  [[nodiscard]] Matrix<T, K> taylor_weight(const Matrix<T, K>& R_r) const {
    return (2 * half_) * ((AffineSource<M> ? e_ : floored_e()) - half_ * R_r);
  }

  /// The average of the relaxed fields over a step, from their `end`. `gone` is how far they have
  /// moved. `change` is e × gone, plus w Δt / 2 times what the conserved fields have added to R.
  [[nodiscard]] Relaxed step_back(const Matrix<T, K>& R_r, const OldConstraints& constraints,
                                  const Plain<Relaxed>& end, const Relaxed& gone,
                                  const Relaxed& change) const {
    if constexpr (MayExchange<M>) {
      if (constraints) {
        const Relaxed back = solve(constraints->constrained(floored_e() - half_ * R_r),
                                   constraints->constrained(change, gone));
        return end.r - 0.5 * back;
      }
    }
    const auto average = [&] { return end.r - 0.5 * solve(e_ - half_ * R_r, change); };
    if constexpr (AffineSource<M>) return average();
    // No change needs no correction, even where J(U) is singular and ε = 0.
    const Mask still = largest_magnitude(change) == 0;
    return !has_drag && all(still) ? end.r : select(still, end.r, average());
  }
  [[nodiscard]] Relaxed step_back(const Matrix<T, K>& R_r, const OldConstraints& constraints,
                                  const Root<M, T, TaylorEquation>& end, const Relaxed& gone,
                                  const Relaxed& change) const {
    return select(end.followed, end.mean,
                  step_back(R_r, constraints, Plain<Relaxed>{end.r}, gone, change));
  }

  M model_;
  T e_;
  T half_;  // w Δt / 2
  SolveSite<T> site_;
};

}  // namespace catmood
