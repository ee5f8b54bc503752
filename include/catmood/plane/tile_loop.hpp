#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>

#include "catmood/core/subnormals.hpp"
#include "catmood/plane/step.hpp"
#include "catmood/stepping/speed_scan.hpp"

namespace catmood::plane {

/// Advances a patch by one step, tile by tile.
template <Model M, class T>
class TileLoop final : public Stepper {
  static constexpr std::size_t N = field_count<M>;
  using Job = TileJob<N>;

 public:
  TileLoop(const M& model, const Method& method, std::unique_ptr<TileScheme<M>> scheme)
      : step_(model, method), sealed_fields_(method.sealed_fields), scheme_(std::move(scheme)) {
    step_.x.marks = &substep_marks_;
  }

  StepReport advance(const Patch& patch, const StepPlan& plan) override {
    const FlushSubnormals flush;
    step_.set(patch, plan.times[0], plan.dt[0]);
    if (patch.flags != nullptr) std::fill_n(patch.flags, patch.cells, 0);
    StepReport report;
    for_each_tile<N>(patch, [&](const Tile<N>& tile) {
      advance_tile(patch, tile, report);
      return !report.invalid_cell;
    });
    return report;
  }

 private:
  void advance_tile(const Patch& patch, const Tile<N>& tile, StepReport& report) {
    const Plane& plane = *patch.plane;
    const Sides sides{plane.sides, tile.own_numbers(plane.grid), &sealed_fields_};
    const Job job{&tile, in_.view(), out_.view(), tile.cells(), sides, speeds_.view()[0]};
    const TileResult result = scheme_->advance(step_, job);
    report.counts.substepped += take_substep_count(job.cells);
    if (result.invalid_cell) {
      report.invalid_cell = tile.in_patch(*result.invalid_cell);
      return;
    }
    report.counts += result.counts;
    report.speed_between = std::max(report.speed_between, result.speed_between);
    report.max_speed = std::max(report.max_speed, fastest(job));
    for (std::size_t side = 0; side < 4; ++side) record_fluxes(plane, tile, job.sides, side);
  }

  std::int64_t take_substep_count(Box cells) {
    if (!std::exchange(substep_marks_.any, false)) return 0;
    double* const marks = substep_marks_.cells;
    std::int64_t count = 0;
    Region(cells).for_each_run(
        [&](Range run) { count += std::count(marks + run.begin, marks + run.end, 1.0); });
    std::fill(marks + index_of(0, -halo), marks + index_of(0, tile_rows<N> + halo), 0.0);
    return count;
  }

  /// Infinity, if a speed is not a number.
  [[nodiscard]] double fastest(const Job& job) const {
    if constexpr (ConstantSpeeds<M>) {
      const auto state = At<T>{first_column, {}}.template load<N>(job.out);
      return speed_of(step_.x.model, state, step_.aspect).lanes()[0];
    } else {
      double greatest = 0;
      for (Index row = 0; row < job.cells.rows.end; ++row) {
        const double* const speeds = job.speeds + index_of(first_column, row);
        greatest = std::max(greatest, scan_speeds<T>(job.cells.columns.size(),
                                                     [=](At<T> i) { return i.load(speeds); }));
      }
      return greatest;
    }
  }

  void record_fluxes(const Plane& plane, const Tile<N>& tile, const Sides& sides,
                     std::size_t side) const {
    const std::size_t axis = side / 2;
    const Index line = sides.line(side);
    const Range own = tile.cells().along(axis);
    if (!plane.has_boundary(side) || line != (side % 2 == 0 ? own.begin : own.end)) return;
    const Range faces = tile.cells().along(1 - axis);
    for (std::size_t f = 0; f < N; ++f) {
      double* to = plane.side_fluxes[side][f] + faces.begin -
                   tile.own_numbers(plane.cells).along(1 - axis).begin;
      for (Index n = faces.begin; n < faces.end; ++n)
        *to++ = scheme_->flux(axis, f, axis == 0 ? index_of(line, n) : index_of(n, line));
    }
  }

  StepConstants<M> step_;
  std::array<std::vector<std::size_t>, 2> sealed_fields_;
  std::unique_ptr<TileScheme<M>> scheme_;
  TileArrays in_{N};
  TileArrays out_{N};
  TileArrays speeds_{1};
  TileArrays substepped_{1};
  SubstepMarks substep_marks_{substepped_.view()[0]};
};

}  // namespace catmood::plane
