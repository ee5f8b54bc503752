#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

#include "catmood/core/subnormals.hpp"
#include "catmood/schemes/speed_scan.hpp"
#include "catmood/schemes/step.hpp"

namespace catmood {

/// Advances a patch tile by tile. A tile takes all the steps of the plan while it is in cache,
/// starting on a halo that is `step_reach` cells deeper for each step to come.
template <class S, class TileScheme>
class TileLoop final : public Stepper {
  using M = typename S::ModelType;
  using T = typename S::T;
  using At = typename S::At;
  /// How far a scheme may write beside its cells.
  static constexpr Index spill = std::max<Index>(step_reach, T::width);

 public:
  TileLoop(const M& model, const Method& method, TileScheme scheme)
      : step_{model,
              0,
              0,
              method.fallback,
              method.stiffness.value_or(Stiffness<double>{}),
              {},
              method.cell_solver,
              method.bypass_newton},
        scheme_(std::move(scheme)) {}

  StepReport advance(const Patch& patch, const StepPlan& plan) override {
    const FlushSubnormals flush;
    StepReport report;
    if (patch.flags != nullptr) std::fill_n(patch.flags, patch.cells, 0);
    for (Index start = 0; start < patch.cells && !report.invalid_cell; start += tile_cells) {
      advance_tile(patch, plan, start, report);
    }
    return report;
  }

 private:
  /// Within a tile, cells are numbered from its start.
  void advance_tile(const Patch& patch, const StepPlan& plan, Index start, StepReport& report) {
    const Range whole{-start, patch.cells - start};
    const Range owned = whole.within({0, tile_cells});
    if (patch.stiffness.origin != nullptr) step_.varying = patch.stiffness.from(start);
    Fields in = patch.current.from(start);
    const Fields next_input = whole.end >= 2 * tile_cells ? in.from(tile_cells) : in;
    const Fields destination = patch.next.from(start);
    // The last step writes straight to the patch, and spills over the end of the tile before.
    const auto finished = copy_spill(destination);

    for (std::size_t n = 0; n < plan.dt.size(); ++n) {
      const auto steps_to_come = static_cast<Index>(plan.dt.size() - 1 - n);
      const Ends<M> ends(patch.ends, whole, &plan.boundary_states[n * 4 * S::N]);
      const Range cells = ends.inside(owned.grown(step_reach * steps_to_come));
      const Fields out = steps_to_come == 0 ? destination : states_[n % 2].view();
      auto* const flags =
          steps_to_come == 0 && patch.flags != nullptr ? patch.flags + start : nullptr;
      step_.dt = plan.dt[n];
      step_.dt_over_dx = plan.dt[n] / patch.dx;
      // The fields take turns at being prefetched.
      step_.next_input = {next_input[n % S::N], next_input.stride};
      step_.destination = {destination[n % S::N], destination.stride};

      ends.fill_ghosts(in, cells.grown(step_reach));
      const TileResult result =
          scheme_.advance(step_, {in, out, cells, ends, owned, flags, speeds_.view()[0]});
      if (result.invalid_cell) {
        report.invalid_cell = start + *result.invalid_cell;
        return;
      }
      report.flagged_cells += result.flagged_cells;
      if (owned.begin == whole.begin) record_flux(plan, 2 * n, owned.begin);
      if (owned.end == whole.end) record_flux(plan, 2 * n + 1, owned.end);
      in = out;
    }
    for (std::size_t f = 0; f < S::N; ++f) std::ranges::copy(finished[f], destination[f] - spill);
    report.max_speed = std::max(report.max_speed, fastest(destination, owned.end));
  }

  static auto copy_spill(Fields tile) {
    std::array<std::array<double, spill>, S::N> copy;
    for (std::size_t f = 0; f < S::N; ++f) std::copy_n(tile[f] - spill, spill, copy[f].begin());
    return copy;
  }

  [[nodiscard]] double fastest(Fields state, Index cells) const {
    if constexpr (ConstantSpeeds<M>)
      return largest_speed(step_.model, S::load(state, At{})).lanes()[0];
    else
      return scan_speeds<T>(cells, [speeds = speeds_.view()[0]](At i) { return i.load(speeds); });
  }

  void record_flux(const StepPlan& plan, std::size_t row, Index face) const {
    for (std::size_t f = 0; f != conserved_count<M>; ++f) {
      plan.end_fluxes[row * conserved_count<M> + f] = scheme_.flux()[f][face];
    }
  }

  S step_;
  TileScheme scheme_;
  FieldArrays speeds_ = tile_arrays(1);
  std::array<FieldArrays, 2> states_{tile_arrays(S::N), tile_arrays(S::N)};
};

}  // namespace catmood
