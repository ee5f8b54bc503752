#pragma once

#include <cstddef>

#include "catmood/core/increment.hpp"
#include "catmood/core/sweep.hpp"
#include "catmood/relaxation/local_solves.hpp"
#include "catmood/schemes/tile.hpp"

namespace catmood {

/// The constants of one step on one tile.
template <Model M>
struct StepConstants {
  M model;
  Fallback fallback;
  Stiffness<double> uniform;
  LastResort last_resort;
  bool expects_growth;
  /// When the step begins.
  double time = 0;
  double dt = 0;
  double dt_over_dx = 0;
  /// e and w of the tile's cells and faces, where the patch has them.
  Fields varying{};
  Fields varying_on_faces{};
  /// Where the cells that take substeps are noted, if anywhere.
  SubstepMarks* marks = nullptr;
  /// Memory that will be needed soon: where the next tile comes from, and where this one goes.
  Fields next_input{};
  Fields destination{};

  StepConstants(const M& equations, const Method& method)
      : model(equations),
        fallback(method.fallback),
        uniform(method.stiffness.value_or(Stiffness<double>{})),
        last_resort(method.last_resort),
        expects_growth(method.expects_growth) {}

  /// For the tile that begins at this cell of the patch.
  void move_to(const Patch& patch, Index start) {
    if (patch.stiffness.origin != nullptr) varying = patch.stiffness.from(start);
    if (patch.face_stiffness.origin != nullptr) varying_on_faces = patch.face_stiffness.from(start);
  }
};

/// What every formula of a scheme refers to.
///
/// A `general` step allows ε to vary, and lanes to take substeps or go to the cell solver. For an
/// affine source the sweeps over all cells are compiled once more, without any of that. The two
/// give the same bits.
template <Model M, class Number, bool general = (relaxed_count<M> > 0)>
struct Step : StepConstants<M> {
  using ModelType = M;
  using T = Number;
  using At = catmood::At<T>;
  using U = StateOf<M, T>;
  using Solves = LocalSolves<M, T, general>;
  using General = Step<M, T>;
  static constexpr std::size_t N = field_count<M>;

  explicit Step(const StepConstants<M>& constants) : StepConstants<M>(constants) {}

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
    return {this->dt_over_dx, left - right};
  }
  [[nodiscard]] Increment<T, N> increment(Fields flux, At cell) const {
    return increment(load(flux, cell), load(flux, cell, 1));
  }

  [[nodiscard]] Solves in_cell(At i, Index offset = 0) const {
    return solves(stiffness(this->varying, i, offset), i, nullptr);
  }
  /// The same, for the solve that gives the cell its new state.
  [[nodiscard]] Solves updating(At i) const {
    return solves(stiffness(this->varying, i), i, this->marks);
  }
  [[nodiscard]] Solves on_face(At i) const {
    if (!general || this->varying.origin == nullptr) return in_cell(i);
    if (this->varying_on_faces.origin != nullptr)
      return solves(stiffness(this->varying_on_faces, i), i, nullptr);
    const Stiffness<T> left = stiffness(this->varying, i, -1);
    const Stiffness<T> right = stiffness(this->varying, i);
    return solves({(left.e + right.e) / 2, (left.w + right.w) / 2}, i, nullptr);
  }

  /// Whether this method can go on from a cell's new state.
  [[nodiscard]] typename T::Mask accepts(const U& V, At i) const {
    if constexpr (relaxed_count<M> > 0 && AffineSource<M>) {
      if (!general || !this->expects_growth) return is_valid(this->model, V) && in_cell(i).damps(V);
    }
    return is_valid(this->model, V);
  }

 private:
  [[nodiscard]] Stiffness<T> stiffness(Fields arrays, At i, Index offset = 0) const {
    if (!general || arrays.origin == nullptr) return {this->uniform.e, this->uniform.w};
    return {i.load(arrays[0], offset), i.load(arrays[1], offset)};
  }
  [[nodiscard]] Solves solves(Stiffness<T> local, At i, SubstepMarks* noted) const {
    return {this->model, local, this->dt, {i, this->last_resort, this->expects_growth, noted}};
  }
};

}  // namespace catmood
