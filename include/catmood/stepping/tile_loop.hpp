#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <utility>

#include "catmood/core/subnormals.hpp"
#include "catmood/media/medium_survey.hpp"
#include "catmood/stepping/speed_scan.hpp"
#include "catmood/stepping/step.hpp"

namespace catmood {

/// Advances a patch tile by tile. A tile takes all the steps of the plan while it is in cache,
/// starting on a halo that is deeper by the method's reach for each step to come.
template <Model M, class T>
class TileLoop final : public Stepper {
  using At = catmood::At<T>;
  static constexpr std::size_t N = field_count<M>;
  /// How far a scheme may write beside its cells.
  static constexpr Index spill = std::max<Index>(repairs_of(Mood::sharp) + 1, T::width);

 public:
  TileLoop(const M& model, const Method& method, std::unique_ptr<TileScheme<M>> scheme)
      : step_(model, method), reach_(method.reach()), scheme_(std::move(scheme)) {
    step_.marks = &substep_marks_;
    step_.interfaces = medium_.view()[0];
    step_.steps = medium_.view()[1];
    step_.shares = medium_.view()[2];
  }

  StepReport advance(const Patch& patch, const StepPlan& plan) override {
    const FlushSubnormals flush;
    StepReport report;
    if (patch.flags != nullptr) std::fill_n(patch.flags, patch.cells, 0);
    for (Index start = 0; start < patch.cells && !report.invalid_cell; start += tile_cells<N>) {
      advance_tile(patch, plan, start, report);
    }
    return report;
  }

 private:
  /// Within a tile, cells are numbered from its start.
  void advance_tile(const Patch& patch, const StepPlan& plan, Index start, StepReport& report) {
    const Range whole{-start, patch.cells - start};
    const Range owned = whole.within({0, tile_cells<N>});
    step_.move_to(patch, start);
    Fields in = patch.current.from(start);
    const Fields next_input = whole.end >= 2 * tile_cells<N> ? in.from(tile_cells<N>) : in;
    const Fields destination = patch.next.from(start);
    // The last step writes straight to the patch, and spills over the end of the tile before.
    const auto finished = copy_spill(destination);

    for (std::size_t n = 0; n < plan.dt.size(); ++n) {
      const auto steps_to_come = static_cast<Index>(plan.dt.size() - 1 - n);
      const Ends<M> ends(step_.model, patch, start, plan.times[n],
                         &plan.boundary_states[n * 4 * N]);
      const Range cells = ends.inside(owned.grown(reach_ * steps_to_come));
      const Fields out = steps_to_come == 0 ? destination : states_[n % 2].view();
      auto* const flags =
          steps_to_come == 0 && patch.flags != nullptr ? patch.flags + start : nullptr;
      step_.time = plan.times[n];
      step_.dt = plan.dt[n];
      step_.dt_over_dx = plan.dt[n] / patch.dx;
      // The fields take turns at being prefetched.
      step_.next_input = {next_input[n % N], next_input.stride};
      step_.destination = {destination[n % N], destination.stride};

      ends.fill_ghosts(in, cells.grown(reach_));
      if constexpr (HasMedium<M>) {
        const double speed = survey_medium(Step<M, T>(step_), in, cells.grown(reach_ - 1).faces(),
                                           owned.faces(), medium_.view());
        report.speed_between = std::max(report.speed_between, speed);
      }
      const TileResult result =
          scheme_->advance(step_, {in, out, cells, ends, owned, flags, speeds_.view()[0]});
      report.counts.substepped += take_substep_count(owned);
      if (result.invalid_cell) {
        report.invalid_cell = start + *result.invalid_cell;
        return;
      }
      report.counts += result.counts;
      report.speed_between = std::max(report.speed_between, result.speed_between);
      if (owned.begin == whole.begin) record_flux(plan, 2 * n, owned.begin);
      if (owned.end == whole.end) record_flux(plan, 2 * n + 1, owned.end);
      in = out;
    }
    for (std::size_t f = 0; f < N; ++f) std::ranges::copy(finished[f], destination[f] - spill);
    report.max_speed = std::max(report.max_speed, fastest(destination, owned.end));
  }

  std::int64_t take_substep_count(Range owned) {
    if (!std::exchange(substep_marks_.any, false)) return 0;
    double* const marks = substep_marks_.cells;
    const std::int64_t count = std::count(marks + owned.begin, marks + owned.end, 1.0);
    std::fill(marks - tile_halo, marks + tile_cells<N> + tile_halo, 0.0);
    return count;
  }

  static auto copy_spill(Fields tile) {
    std::array<std::array<double, spill>, N> copy;
    for (std::size_t f = 0; f < N; ++f) std::copy_n(tile[f] - spill, spill, copy[f].begin());
    return copy;
  }

  [[nodiscard]] double fastest(Fields state, Index cells) const {
    if constexpr (ConstantSpeeds<M>)
      return largest_speed(Placed<M, T>::at(step_.model, step_.places, 0),
                           At{}.template load<N>(state))
          .lanes()[0];
    else
      return scan_speeds<T>(cells, [speeds = speeds_.view()[0]](At i) { return i.load(speeds); });
  }

  void record_flux(const StepPlan& plan, std::size_t row, Index face) const {
    const std::size_t tracked = plan.end_fluxes.size() / 2 / plan.dt.size();
    for (std::size_t f = 0; f < tracked; ++f)
      plan.end_fluxes[row * tracked + f] = scheme_->flux(f, face);
  }

  StepConstants<M> step_;
  Index reach_;
  std::unique_ptr<TileScheme<M>> scheme_;
  FieldArrays substepped_ = tile_arrays<N>(1);
  SubstepMarks substep_marks_{substepped_.view()[0]};
  FieldArrays medium_ = tile_arrays<N>(3);
  FieldArrays speeds_ = tile_arrays<N>(1);
  std::array<FieldArrays, 2> states_{tile_arrays<N>(), tile_arrays<N>()};
};

}  // namespace catmood
