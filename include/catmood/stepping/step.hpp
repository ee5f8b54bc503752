#pragma once

#include <cstddef>
#include <type_traits>

#include "catmood/balance/forced_solves.hpp"
#include "catmood/core/increment.hpp"
#include "catmood/core/sweep.hpp"
#include "catmood/relaxation/clocked.hpp"
#include "catmood/relaxation/one_rate.hpp"
#include "catmood/stepping/tile.hpp"

namespace catmood {

/// The constants of one step on one tile.
template <Model M>
struct StepConstants {
  M model;
  Fallback fallback;
  Stiffness<double> uniform;
  LastResort last_resort;
  bool expects_growth;
  bool oscillating_source;
  /// The change of a state of rest across a face, as a part of its first field, up to which a slope
  /// counts as gentle. First order alone would feel even the gentlest slope as steps.
  double gentle_rise;
  /// When the step begins.
  double time = 0;
  double dt = 0;
  double dx = 0;
  double dt_over_dx = 0;
  /// e and w of the tile's cells and faces, where the patch has them.
  Fields varying{};
  Fields varying_on_faces{};
  /// As in Patch.
  Fields places{};
  Fields face_places{};
  ForcingArrays forcing{};
  /// On the tile's faces, for a Layered or Hydrostatic model: the members of FaceMedium.
  const double* interfaces = nullptr;
  const double* steps = nullptr;
  const double* shares = nullptr;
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
        expects_growth(method.expects_growth),
        oscillating_source(method.oscillates),
        gentle_rise(method.scheme == Scheme::first_order ? 0 : 0.15) {}

  /// For the tile that begins at this cell of the patch.
  void move_to(const Patch& patch, Index start) {
    dx = patch.dx;
    varying = patch.stiffness.from_if_any(start);
    varying_on_faces = patch.face_stiffness.from_if_any(start);
    places = patch.places.from_if_any(start);
    face_places = patch.face_places.from_if_any(start);
    forcing = patch.forcing.from(start);
  }
};

/// What every formula of a scheme refers to.
///
/// A `general` step allows ε to vary, a forcing, and lanes to take substeps or go to the cell
/// solver. Where the source is affine, a drag or absent, the sweeps over all cells are compiled
/// once more, without any of that. The two give the same bits.
///
/// Neighbours lie `stride` apart, so that a formula serves for y as it does for x.
template <Model M, class Number, bool general = true, Index stride = 1>
struct Step : StepConstants<M> {
  using ModelType = M;
  using T = Number;
  using At = catmood::At<T, stride>;
  using U = StateOf<M, T>;
  using Here = Placed<M, T>;
  using General = Step<M, T>;
  static constexpr std::size_t N = field_count<M>;
  static constexpr bool may_oscillate = relaxed_count<M> > 1 && !OneRate<M>;
  /// Only a general step is used for repairs.
  static constexpr bool repairs = general;
  using Unforced =
      std::conditional_t<OneRate<M>, OneRateSolves<M, T>,
                         std::conditional_t<RelaxesByPlace<M>, ClockedSolves<M, T, general>,
                                            LocalSolves<Here, T, general>>>;
  using Solves =
      std::conditional_t<general, ForcedSolves<Unforced, T, N, relaxed_count<M>>, Unforced>;

  explicit Step(const StepConstants<M>& constants) : StepConstants<M>(constants) {}

  /// A tile that takes several steps fetches one field in each.
  static constexpr std::size_t prefetched_fields = ConstantSpeeds<M> && !Large<M> ? 1 : N;
  /// Lets memory work while a sweep computes. GCC drops the call unless it is inlined first.
  [[gnu::always_inline]] static void prefetch(Fields fields, At i) {
    for (std::size_t f = 0; f < prefetched_fields; ++f)
      __builtin_prefetch(fields[f] + i.first, 0, 2);
  }

  [[nodiscard]] static U load(Fields fields, At i, Index offset = 0) {
    return i.template load<N>(fields, offset);
  }

  /// Δt G, from -Δx G, or from the fluxes on the left and on the right.
  [[nodiscard]] Increment<T, N> increment(const U& drop) const { return {this->dt_over_dx, drop}; }
  [[nodiscard]] Increment<T, N> increment(const U& left, const U& right) const {
    return {this->dt_over_dx, left - right};
  }
  [[nodiscard]] Increment<T, N> increment(Fields flux, At cell) const {
    return increment(load(flux, cell), load(flux, cell, 1));
  }

  /// The model in a cell or on a face, after that part of the step.
  [[nodiscard]] Here cell(At i, Index offset = 0, double when = 0) const {
    return Here::in_pack(this->model, this->places, this->time + when * this->dt, i, offset);
  }
  [[nodiscard]] Here face(At i, Index offset = 0, double when = 0) const {
    return Here::in_pack(this->model, this->face_places, this->time + when * this->dt, i, offset);
  }

  [[nodiscard]] Solves in_cell(At i, Index offset = 0) const {
    return solves(cell(i, offset), stiffness(this->varying, i, offset), i, offset, false, nullptr);
  }
  /// The same, for the solve that gives the cell its new state.
  [[nodiscard]] Solves updating(At i) const {
    return solves(cell(i), stiffness(this->varying, i), i, 0, false, this->marks);
  }
  [[nodiscard]] Solves on_face(At i, Index offset = 0) const {
    return solves(face(i, offset), face_stiffness(i, offset), i, offset, true, nullptr);
  }

  [[nodiscard]] bool oscillates() const { return may_oscillate && this->oscillating_source; }
  /// How much of the source the limited flux counts on to slow its waves. An oscillation turns the
  /// fields into each other, and slows nothing.
  [[nodiscard]] Span<T> damping(const Span<T>& whole) const {
    return oscillates() ? Span<T>{1, 0} : whole;
  }

  /// Solves that leave R out, for those who read the conserved fields alone.
  [[nodiscard]] auto unrelaxed(At i, bool on_faces) const {
    using Plain = LocalSolves<ConservedOnly, T, false>;
    const SolveSite<T> site{i, {}, false, nullptr};
    if constexpr (general)
      return ForcedSolves<Plain, T, N, 0>(ConservedOnly{}, {1, 0}, this->dt, site, this->forcing, 0,
                                          on_faces);
    else
      return Plain({}, {1, 0}, this->dt, site);
  }

  /// Whether this method can go on from a cell's new state.
  [[nodiscard]] typename T::Mask accepts(const U& V, At i) const {
    const auto valid = is_valid(cell(i, 0, 1), V);
    if constexpr (relaxed_count<M> > 0 && AffineSource<M> && !OneRate<M>) {
      if (!general || !this->expects_growth) return valid && in_cell(i).damps(V);
    }
    return valid;
  }

 private:
  struct ConservedOnly {
    static constexpr auto name = M::name;
    static constexpr auto fields = M::fields;
    static constexpr int relaxed = 0;
  };

  [[nodiscard]] Stiffness<T> stiffness(Fields arrays, At i, Index offset = 0) const {
    if (!general || arrays.origin == nullptr) return {this->uniform.e, this->uniform.w};
    return {i.load(arrays[0], offset), i.load(arrays[1], offset)};
  }
  [[nodiscard]] Stiffness<T> face_stiffness(At i, Index offset) const {
    if (!general || this->varying.origin == nullptr || this->varying_on_faces.origin != nullptr)
      return stiffness(this->varying_on_faces, i, offset);
    const Stiffness<T> left = stiffness(this->varying, i, offset - 1);
    const Stiffness<T> right = stiffness(this->varying, i, offset);
    return {(left.e + right.e) / 2, (left.w + right.w) / 2};
  }
  [[nodiscard]] Solves solves(const Here& here, Stiffness<T> local, At i,
                              [[maybe_unused]] Index offset, [[maybe_unused]] bool on_faces,
                              SubstepMarks* noted) const {
    const SolveSite<T> site{i.template with_stride<1>(), this->last_resort, this->expects_growth,
                            noted};
    if constexpr (general)
      return {here, local, this->dt, site, this->forcing, offset, on_faces};
    else
      return {here, local, this->dt, site};
  }
};

}  // namespace catmood
