#pragma once

#include <cstddef>

#include "catmood/relaxation/lane_by_lane.hpp"
#include "catmood/relaxation/newton.hpp"
#include "catmood/relaxation/substeps.hpp"

namespace catmood {

/// The problem that an implicit equation stands for: U' = G + S(U) from `start`, over `span`.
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

/// The solution of an implicit equation, where it is the one that the cell's ODE reaches; elsewhere
/// that of the ODE itself.
template <Model M, class T, class Equation>
class TrustedRoot {
  static constexpr std::size_t K = relaxed_count<M>;
  using Mask = typename T::Mask;
  using Unknowns = typename Equation::Unknowns;

 public:
  TrustedRoot(const M& model, const Equation& equation, const CellOde<M, T>& ode)
      : model_(model), equation_(equation), ode_(ode) {}

  [[gnu::flatten, gnu::noinline]] Root<M, T, Equation> find(Mask live, LastResort last) const {
    const Unknowns start = starting_point();
    Root<M, T, Equation> root{start, {}, {}, {}};
    root.followed = live && !solve_directly(root.r, live, false);
    if (last.takes_every_lane) [[unlikely]]
      solve_lane_by_lane(last.solver, model_, equation_, start, root.r, live && !root.followed);
    if (any(root.followed)) [[unlikely]]
      follow(root, start, last.solver);
    return root;
  }

  /// Whether `find` would need no substeps; if `strict`, nor a closer look.
  [[nodiscard]] Mask suits_one_step(bool strict) const {
    Unknowns r = starting_point();
    return solve_directly(r, Mask::everywhere(true), strict);
  }

 private:
  static Unknowns at_every_node(const State<T, K>& r) {
    return tabulate<Equation::size, T>([&](std::size_t i) { return r[i % K]; });
  }

  /// The old value, so that the first Newton step is what the linearised ODE predicts.
  [[nodiscard]] Unknowns starting_point() const {
    Unknowns r = at_every_node(tail<K>(ode_.start));
    if constexpr (requires { model_.equilibrium(ode_.start); }) {
      const Mask instant = ode_.span.e == 0;
      for (std::size_t node = 0; node < Equation::nodes && any(instant); ++node) {
        const auto balanced = model_.equilibrium(equation_.state(r, node));
        unroll<K>([&](std::size_t i) {
          r[node * K + i] = select(instant, balanced[i], r[node * K + i]);
        });
      }
    }
    return r;
  }

  /// Returns the lanes whose root can be trusted.
  [[gnu::flatten, gnu::noinline]] Mask solve_directly(Unknowns& r, Mask live, bool strict) const {
    if constexpr (AffineSource<M>) {
      r = equation_.affine_solution(model_);
      // Data that are not finite have no ODE to follow.
      return ode_.span.damps(relaxed_jacobian(model_, ode_.start)) || !is_finite(ode_.start);
    } else {
      const NewtonOutcome<T> outcome = iterate(r, live);
      const Mask evident =
          outcome.straight || (outcome.resting && largest_magnitude(tail<K>(ode_.change)) == 0);
      if (strict || !any(live && !outcome.failed && !evident)) return !outcome.failed && evident;
      return !outcome.failed && (evident || is_reachable(r));
    }
  }

  [[gnu::noinline]] Mask is_reachable(const Unknowns& r) const {
    Mask reachable =
        is_valid(model_, equation_.state(r, Equation::nodes - 1)) || !is_valid(model_, ode_.start);
    for (std::size_t node = 0; node < Equation::nodes; ++node)
      reachable = reachable && ode_.span.damps_between(model_, ode_.start, equation_.state(r, node),
                                                       trusted_uneven_growth);
    return reachable;
  }

  /// Substeps have no nodes, and so cost the order. But if all they did was to cross a thin layer,
  /// the equation has a root close to their end, with the same average.
  void recover_nodes(Root<M, T, Equation>& root) const {
    Unknowns r = root.r;
    const NewtonOutcome<T> outcome = iterate(r, root.followed);
    const State<T, K> mean = Equation::mean_of(r);
    const Mask agrees = in_every<K>([&](std::size_t i) {
      return abs(mean[i] - root.mean[i]) <=
             1e-3 * (abs(mean[i]) + abs(tail<K>(ode_.start)[i] - mean[i]));
    });
    const Mask recovered = root.followed && !outcome.failed && outcome.straight && agrees;
    root.r = select(recovered, r, root.r);
    root.followed = root.followed && !recovered;
  }

  [[gnu::flatten, gnu::noinline]] NewtonOutcome<T> iterate(Unknowns& r, Mask lanes) const {
    return newton(model_, equation_, ode_.span, r, lanes);
  }

  [[gnu::noinline]] void follow(Root<M, T, Equation>& root, const Unknowns& start,
                                CellSolver* solver) const {
    const auto passage =
        follow_by_substeps(model_, ode_.start, ode_.change, ode_.span, root.followed);
    const Mask failed = root.followed && !is_finite(passage.end);
    root.r = select(root.followed, at_every_node(passage.end), root.r);
    root.mean = passage.mean;
    root.substepped = root.followed = root.followed && !failed;
    if constexpr (Equation::nodes > 1 && !AffineSource<M>) recover_nodes(root);
    const Mask worth_trying = failed && is_valid(model_, ode_.start);
    if (!any(worth_trying)) return;
    Unknowns r = root.r;
    solve_lane_by_lane(solver, model_, equation_, start, r, worth_trying);
    // A solution that blows up has left only wrong roots. It stays NaN.
    root.r = select(worth_trying && is_reachable(r), r, root.r);
  }

  const M& model_;
  const Equation& equation_;
  const CellOde<M, T>& ode_;
};

}  // namespace catmood
