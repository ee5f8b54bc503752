#pragma once

#include <algorithm>
#include <cstddef>

#include "catmood/mood/repairs.hpp"

namespace catmood {

/// A CAT scheme under MOOD:
///
///  1. Every cell gets a candidate.
///  2. All cells are judged before any is repaired, so tiles and ranks leave no trace.
///  3. The faces of the flagged cells take a safer flux, and both cells of such a face redo their
///     update, which keeps conservation. Under `sharp` that flux is the limited one, except for
///     ripples; otherwise it is of first order, like the flagged cell's own result.
///  4. Cells that are then invalid fall to first order in the same way: twice under `sharp`, and
///     otherwise once.
///
/// Each repair carries a cell's influence one cell further, so the candidates cover a halo that
/// then shrinks.
template <class S, template <class> class Cat>
class Cascade final : public TileScheme<typename S::ModelType> {
  using General = typename S::General;
  using T = typename S::T;
  using At = typename S::At;
  using Job = TileJob<typename S::ModelType>;
  static constexpr std::size_t nodes = Cat<S>::weights.size();

 public:
  explicit Cascade(const MoodSettings& settings)
      : repair_count_(repairs_of(settings.kind)), repairs_(settings, Cat<S>::radius) {}

  TileResult advance(const StepConstants<typename S::ModelType>& constants,
                     const Job& job) override {
    const General step(constants);
    // Boundary data do not evolve, and flagging them would cost the inflow its order.
    const auto with_halo = [&](Index halo) { return job.ends.unknown(job.cells.grown(halo)); };

    compute_candidates(S(constants), job, with_halo(repair_count_));
    for (Index halo = repair_count_; halo > 0 && !repairs_.suspects.empty(); --halo) {
      const Runs& changed = halo == repair_count_
                                ? repairs_.judge(step, job, with_halo(halo))
                                : repairs_.demote_invalid(step, job, with_halo(halo));
      repairs_.replace_fluxes(step, job, {changed, 0, with_halo(halo - 1)}, flux_.view(), nodes);
      repairs_.template redo_updates<Cat<General>>(step, job, {changed, 1, with_halo(halo - 1)},
                                                   flux_.view());
    }
    return repairs_.finish(step, job);
  }

  [[nodiscard]] double flux(std::size_t field, Index face) const override {
    double mean = 0;
    for (std::size_t node = 0; node < nodes; ++node)
      mean += Cat<S>::weights[node] * flux_.view()[node * S::N + field][face];
    return mean;
  }

 private:
  /// The suspects become the packs that fail the cheap test.
  void compute_candidates(const S& step, const Job& job, Range cells) {
    scheme_.fluxes(step, job.in, cells, flux_.view());
    job.ends.set_end_fluxes(flux_.view(), cells.faces(), nodes);
    if constexpr (Hydrostatic<typename S::ModelType>)
      std::fill_n(flux_.view()[nodes * S::N] + cells.begin, cells.size() + 1, taken_at::candidate);
    Runs& suspects = repairs_.suspects;
    suspects.clear();
    sweep<T>(cells,
             [step, job, flux = flux_.view(), detector = repairs_.detector, &suspects](At i) {
               S::prefetch(step.next_input, i);
               const auto V = Cat<S>::update(step, job.in, flux, i);
               auto clear = detector.surely_good(step.accepts(V, i), V, job.in, i);
               if constexpr (APriori<S>::possible)
                 clear = clear && APriori<S>{Cat<S>::radius}.surely_passes(step, job.in, i);
               i.store(job.out, V);
               job.note_speed(step, i, V);
               if (i.violate(clear))
                 suspects.add(Range{i.first, i.first + T::width}.within(i.wanted));
             });
  }

  Index repair_count_;
  Cat<S> scheme_;
  Repairs<General> repairs_;
  FieldArrays flux_ = tile_arrays<S::N>(nodes * S::N + balance_rows<typename S::ModelType> +
                                        FaceStates<S>::rows(nodes));
};

}  // namespace catmood
