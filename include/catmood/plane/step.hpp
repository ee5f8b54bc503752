#pragma once

#include <cstddef>

#include "catmood/plane/job.hpp"
#include "catmood/plane/region.hpp"
#include "catmood/stepping/step.hpp"

namespace catmood::plane {

/// A model with its flux and its speeds in y in the place of those in x.
template <Model M>
struct AlongY : M {
  template <class T>
  [[nodiscard]] StateOf<M, T> flux(const StateOf<M, T>& U) const {
    return this->flux_y(U);
  }
  template <class T>
  [[nodiscard]] State<T, 2> speeds(const StateOf<M, T>& U) const {
    return this->speeds_y(U);
  }
};

/// Δx times (speed along x / Δx + speed along y / Δy), which sets the step.
template <Model M, class T>
T speed_of(const M& model, const StateOf<M, T>& U, double aspect) {
  return largest_magnitude(model.speeds(U)) + aspect * largest_magnitude(model.speeds_y(U));
}

/// The constants of one step, for each direction.
template <Model M>
struct StepConstants {
  catmood::StepConstants<M> x;
  catmood::StepConstants<AlongY<M>> y;
  /// Δx / Δy
  double aspect = 1;

  StepConstants(const M& model, const Method& method) : x(model, method), y({model}, method) {}

  void set(const Patch& patch, double time, double dt) {
    aspect = patch.plane->aspect;
    x.time = y.time = time;
    x.dt = y.dt = dt;
    x.dx = patch.dx;
    y.dx = patch.dx / aspect;
    x.dt_over_dx = dt / x.dx;
    y.dt_over_dx = dt / y.dx;
  }
};

/// What every formula in two dimensions refers to. Those of one dimension take its along<axis>().
template <Model M, class Number, bool general>
struct Step {
  using ModelType = M;
  using T = Number;
  using At = catmood::At<T>;
  using U = StateOf<M, T>;
  using Job = TileJob<field_count<M>>;
  template <std::size_t axis>
  using Along =
      catmood::Step<std::conditional_t<axis == 0, M, AlongY<M>>, T, general, stride_of(axis)>;
  using Solves = typename Along<0>::Unforced;
  /// The one step that a model's repairs are compiled for.
  using General = Step<M, T, (relaxed_count<M> > 0)>;
  static constexpr std::size_t N = field_count<M>;

  Along<0> x;
  Along<1> y;
  double aspect;

  explicit Step(const StepConstants<M>& constants)
      : x(constants.x), y(constants.y), aspect(constants.aspect) {}

  template <std::size_t axis>
  [[nodiscard]] const Along<axis>& along() const {
    if constexpr (axis == 0)
      return x;
    else
      return y;
  }
  /// What a flux or a speed along that axis counts for, beside one along x.
  [[nodiscard]] double weight(std::size_t axis) const { return axis == 0 ? 1 : aspect; }

  [[nodiscard]] static U load(Fields fields, At i, Index right = 0, Index up = 0) {
    return i.template load<N>(fields, index_of(right, up));
  }
  [[gnu::always_inline]] static void prefetch(Fields fields, Index cell) {
    for (std::size_t f = 0; f < (Large<M> ? 0 : N); ++f) __builtin_prefetch(fields[f] + cell, 0, 2);
  }

  [[nodiscard]] Solves solves(At i) const { return x.in_cell(i); }
  /// The same, for the solve that gives a cell its new state.
  [[nodiscard]] Solves updating(At i) const { return x.updating(i); }

  /// -Δx G, from the drops of F and of H across a cell.
  [[nodiscard]] U drop(const U& of_F, const U& of_H) const {
    return of_F + Increment<T, N>{aspect, of_H};
  }

  /// Stores a cell's new state, and returns whether the method can go on from it.
  typename T::Mask finish(const Job& job, const U& V, At i) const {
    i.store(job.out, V);
    return check(job, V, i);
  }
  /// The same, for a state that is stored already.
  typename T::Mask check(const Job& job, const U& V, At i) const {
    if constexpr (!ConstantSpeeds<M>) i.store(job.speeds, speed_of(x.model, V, aspect));
    return x.accepts(V, i);
  }
};

}  // namespace catmood::plane
