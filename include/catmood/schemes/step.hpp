#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "catmood/core/increment.hpp"
#include "catmood/core/sweep.hpp"
#include "catmood/relaxation/local_solves.hpp"
#include "catmood/schemes/boundary.hpp"
#include "catmood/schemes/stepper.hpp"

namespace catmood {

/// The constants of one step on one tile: what every formula of a scheme refers to.
///
/// Kernels are compiled twice. The `general` ones allow ε to vary and every lane to go to the cell
/// solver; the others pay for neither.
template <Model M, class Number, bool general>
struct Step {
  using ModelType = M;
  using T = Number;
  using At = Lanes<T>;
  using U = StateOf<M, T>;
  static constexpr std::size_t N = field_count<M>;

  M model;
  double dt;
  double dt_over_dx;
  Fallback fallback;
  Stiffness<double> uniform;
  Fields varying;
  CellSolver* cell_solver;
  bool bypass_newton;
  /// Memory that will be needed soon: where the next tile comes from, and where this one goes.
  Fields next_input{};
  Fields destination{};

  /// A tile that takes several steps fetches one field in each.
  static constexpr std::size_t prefetched_fields = ConstantSpeeds<M> ? 1 : N;
  /// Lets memory work while a sweep computes. GCC drops the call unless it is inlined first.
  [[gnu::always_inline]] static void prefetch(Fields fields, At i) {
    for (std::size_t f = 0; f < prefetched_fields; ++f)
      __builtin_prefetch(fields[f] + i.first, 0, 2);
  }

  [[nodiscard]] static U load(Fields fields, At i, Index offset = 0) {
    return i.template load<N>(fields, offset);
  }

  /// Δt G, from the fluxes on the left and on the right.
  [[nodiscard]] Increment<T, N> increment(const U& left, const U& right) const {
    return {dt_over_dx, left - right};
  }
  [[nodiscard]] Increment<T, N> increment(Fields flux, At cell) const {
    return increment(load(flux, cell), load(flux, cell, 1));
  }

  [[nodiscard]] LocalSolves<M, T> in_cell(At i, Index offset = 0) const {
    return solves(stiffness(i, offset), i);
  }
  [[nodiscard]] LocalSolves<M, T> on_face(At i) const {
    if constexpr (!general) return in_cell(i);
    const Stiffness<T> left = stiffness(i, -1);
    const Stiffness<T> right = stiffness(i, 0);
    return solves({(left.e + right.e) / 2, (left.w + right.w) / 2}, i);
  }

 private:
  [[nodiscard]] Stiffness<T> stiffness(At i, Index offset) const {
    if (!general || varying.origin == nullptr) return {uniform.e, uniform.w};
    return {i.load(varying[0], offset), i.load(varying[1], offset)};
  }
  [[nodiscard]] LocalSolves<M, T> solves(Stiffness<T> local, At i) const {
    return {model, local, dt, i.live(), cell_solver, general && bypass_newton};
  }
};

/// Cells of a tile. With its work arrays a tile stays in the first two cache levels.
constexpr Index tile_cells = 2048;

/// Work arrays that cover a tile and its deepest halo.
inline FieldArrays tile_arrays(std::size_t fields) {
  return {fields, tile_cells, step_reach * max_steps_at_once};
}

/// What a scheme is to do: advance `cells` of `in` into `out`. It may read `step_reach` cells more
/// on each side, and write rubbish beside its cells.
template <Model M>
struct TileJob {
  Fields in;
  Fields out;
  Range cells;
  Ends<M> ends;
  /// The cells whose flags count, and where to mark them, if anywhere.
  Range owned;
  std::uint8_t* flags;
  /// Where the largest speed of each new state goes, if anywhere.
  double* speeds;

  /// Called beside the test of V, whose divisions the speed then shares.
  template <class T>
  void note_speed(const M& model, Lanes<T> i, const StateOf<M, T>& V) const {
    if (!ConstantSpeeds<M> && speeds != nullptr) i.store(speeds, largest_speed(model, V));
  }
};

struct TileResult {
  std::optional<Index> invalid_cell;
  std::int64_t flagged_cells = 0;

  /// Notes the leftmost live lane that is not `valid`.
  template <class T>
  void require(Lanes<T> i, typename T::Mask valid) {
    if (!i.violate(valid) || invalid_cell) [[likely]]
      return;
    int lane = 0;
    while (!any(!valid && i.live() && T::lane_numbers() == lane)) ++lane;
    invalid_cell = i.first + lane;
  }
};

}  // namespace catmood
