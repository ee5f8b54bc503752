#pragma once

#include <cstddef>

#include "catmood/nonlinear/lane_by_lane.hpp"
#include "catmood/nonlinear/newton.hpp"
#include "catmood/nonlinear/substeps.hpp"
#include "catmood/relaxation/radau_table.hpp"

namespace catmood {

/// The problem that an implicit equation stands for: U' = G + R(U)/ε from `start`, over `span`.
template <Model M, class T>
struct CellOde {
  StateOf<M, T> start;
  /// G times the span.
  StateOf<M, T> change;
  Span<T> span;
};

template <Model M, class T, class Equation>
struct Root {
  typename Equation::Unknowns r;
  /// The lanes that took substeps.
  typename T::Mask substepped;
  /// Those of them whose `r` is the end of the substeps at every node, and their average.
  typename T::Mask followed;
  State<T, relaxed_count<M>> mean;
};

/// The first try at an implicit equation, which nearly always settles it.
template <Model M, class T, class Equation>
struct FirstRoot {
  static constexpr std::size_t K = relaxed_count<M>;
  using Mask = typename T::Mask;

  typename Equation::Unknowns start;
  typename Equation::Unknowns r;
  /// The lanes with a root that may be the one that the ODE reaches, and those where it surely is.
  Mask plausible;
  Mask evident;

  static FirstRoot of(const M& model, const Equation& equation, const CellOde<M, T>& ode,
                      Mask live) {
    const auto start = starting_point(model, equation, ode);
    if constexpr (AffineSource<M>) {
      // Data that are not finite have no ODE to follow.
      const Mask damps = ode.span.damps(growth_jacobian(model, ode.start)) || !is_finite(ode.start);
      return {start, equation.affine_solution(model), damps, damps};
    } else {
      auto r = start;
      const NewtonOutcome<T> outcome = newton(model, equation, ode.span, r, live);
      const Mask stays = outcome.resting && largest_magnitude(tail<K>(ode.change)) == 0;
      return {start, r, !outcome.failed, !outcome.failed && (outcome.straight || stays)};
    }
  }

  static typename Equation::Unknowns at_every_node(const State<T, K>& r) {
    return tabulate<Equation::size, T>([&](std::size_t i) { return r[i % K]; });
  }

 private:
  /// The old value, so that the first Newton step is what the linearised ODE predicts.
  static auto starting_point(const M& model, const Equation& equation, const CellOde<M, T>& ode) {
    auto r = at_every_node(tail<K>(ode.start));
    if constexpr (MayExchange<M>) {
      // An exchange keeps its invariants, so most of what transport adds will stay.
      if (model.exchange() != nullptr) {
        r = r + tabulate<Equation::size, T>([&](std::size_t i) {
              return (Equation::nodes == 1 ? 1 : radau::c[i / K]) * tail<K>(ode.change)[i % K];
            });
      }
    }
    if constexpr (requires { model.equilibrium(ode.start); }) {
      const Mask instant = ode.span.e == 0;
      if (!any(instant)) return r;
      unroll<Equation::nodes>([&](std::size_t node) {
        const auto balanced = model.equilibrium(equation.state(r, node));
        unroll<K>([&](std::size_t i) {
          r[node * K + i] = select(instant, balanced[i], r[node * K + i]);
        });
      });
    }
    return r;
  }
};

/// What becomes of the lanes whose first root is not evidently the one that their ODE reaches.
template <Model M, class T, class Equation>
struct SecondLook {
  static constexpr std::size_t K = relaxed_count<M>;
  using Mask = typename T::Mask;
  using Unknowns = typename Equation::Unknowns;

  const M& model;
  const Equation& equation;
  const CellOde<M, T>& ode;
  Mask live;
  FirstRoot<M, T, Equation> first = try_first();

  [[nodiscard]] Mask trusts_first() const {
    if (!any(live && first.plausible && !first.evident)) return first.evident;
    return first.evident || (first.plausible && is_reachable(first.r));
  }

  /// The equation's solution where the ODE reaches it, and elsewhere the ODE's own.
  [[nodiscard, gnu::noinline]] Root<M, T, Equation> root(LastResort last) const {
    Root<M, T, Equation> found{first.r, {}, live && !trusts_first(), {}};
    if (last.takes_every_lane)
      solve_lane_by_lane(last.solver, model, equation, first.start, found.r,
                         live && !found.followed);
    if (any(found.followed)) follow(found, last.solver);
    return found;
  }

 private:
  [[nodiscard, CATMOOD_FLATTEN, gnu::noinline]] FirstRoot<M, T, Equation> try_first() const {
    return FirstRoot<M, T, Equation>::of(model, equation, ode, live);
  }

  [[nodiscard, gnu::noinline]] Mask is_reachable(const Unknowns& r) const {
    Mask reachable =
        is_valid(model, equation.state(r, Equation::nodes - 1)) || !is_valid(model, ode.start);
    for (std::size_t node = 0; node < Equation::nodes; ++node) {
      reachable = reachable && ode.span.damps_between(model, ode.start, equation.state(r, node),
                                                      trusted_uneven_growth);
    }
    return reachable;
  }

  void follow(Root<M, T, Equation>& found, CellSolver* solver) const {
    const auto passage = follow_by_substeps(model, ode.start, ode.change, ode.span, found.followed);
    const Mask failed = found.followed && !is_finite(passage.end);
    found.r = select(found.followed, first.at_every_node(passage.end), found.r);
    found.mean = passage.mean;
    found.substepped = found.followed = found.followed && !failed;
    if constexpr (Equation::nodes > 1 && !AffineSource<M>) recover_nodes(found);

    const Mask worth_trying = failed && is_valid(model, ode.start);
    if (!any(worth_trying)) return;
    Unknowns r = found.r;
    solve_lane_by_lane(solver, model, equation, first.start, r, worth_trying);
    // A solution that blows up has left only wrong roots. It stays NaN.
    found.r = select(worth_trying && is_reachable(r), r, found.r);
  }

  /// Substeps have no nodes, and so cost the order. But if all they did was to cross a thin layer,
  /// the equation has a root close to their end, with the same average.
  void recover_nodes(Root<M, T, Equation>& found) const {
    Unknowns r = found.r;
    const NewtonOutcome<T> outcome = newton(model, equation, ode.span, r, found.followed);
    const State<T, K> mean = Equation::mean_of(r);
    const Mask agrees = in_every<K>([&](std::size_t i) {
      const T size = abs(mean[i]) + abs(tail<K>(ode.start)[i] - mean[i]);
      return abs(mean[i] - found.mean[i]) <= 1e-3 * size;
    });
    const Mask recovered = found.followed && !outcome.failed && outcome.straight && agrees;
    found.r = select(recovered, r, found.r);
    found.followed = found.followed && !recovered;
  }
};

}  // namespace catmood
