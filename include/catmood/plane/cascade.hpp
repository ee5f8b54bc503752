#pragma once

#include <algorithm>
#include <cstddef>

#include "catmood/plane/diagonals.hpp"
#include "catmood/plane/repairs.hpp"

namespace catmood::plane {

/// A CAT scheme under `-mood sharp` or `off`, by the steps of the Cascade of one dimension.
template <class S, template <class> class Cat>
class Cascade final : public TileScheme<typename S::ModelType> {
  using General = typename S::General;
  using T = typename S::T;
  using At = typename S::At;
  using U = typename S::U;
  using Job = typename S::Job;
  using Tests = Roughness<T, S::N, false>;
  static constexpr std::size_t nodes = Cat<S>::weights.size();

  /// No pass reads that many rows ahead of its corners.
  static constexpr Index lookahead = 4;

 public:
  explicit Cascade(const Method& method)
      : repair_count_(repairs_of(method.mood.kind)),
        reach_(method.reach()),
        repairs_(method.mood) {}

  TileResult advance(const StepConstants<typename S::ModelType>& constants,
                     const Job& job) override {
    const General step(constants);
    aspect_ = step.aspect;
    // Boundary data do not evolve, and flagging them would cost the inflow its order.
    const auto with_halo = [&](Index by) { return job.sides.unknown(job.cells.grown(by)); };

    repairs_.forget_levels();
    Region suspects = compute_candidates(S(constants), job, with_halo(repair_count_));
    for (Index by = repair_count_; by > 0 && !suspects.empty(); --by) {
      if (by == repair_count_) {
        suspects = repairs_.judge(step, job, suspects);
        repairs_.limit(step, job, with_halo(by - 1));
      } else {
        repairs_.demote(step, job, suspects);
      }
      suspects = repairs_.template redo_updates<Cat<General>>(
          step, job, suspects.with_neighbours().within(with_halo(by - 1)), corners_);
    }
    TileResult result = repairs_.finish(job);
    suspects.within(job.cells).for_each_run(
        [&](Range run) { result.invalid_cell = result.invalid_cell.value_or(run.begin); });
    return result;
  }

  [[nodiscard]] double flux(std::size_t axis, std::size_t field, Index face) const override {
    if (repairs_.is_repaired(axis, face))
      return (axis == 0 ? 1 : aspect_) * repairs_.fluxes(axis)[field][face];
    double mean = 0;
    for (std::size_t node = 0; node < nodes; ++node)
      mean += Cat<S>::weights[node] * corners_.on_face(axis, node, field, face);
    return mean;
  }

 private:
  /// Returns the cells that are invalid or, under MOOD, fail the cheap test. Rows are too short
  /// to repay a call for each sweep.
  [[CATMOOD_FLATTEN, gnu::noinline]] Region compute_candidates(S step, Job job, Box cells) const {
    Region suspects;
    const Tests tests = repairs_.roughness;
    const Box input = job.cells.grown(reach_);
    Index loaded = input.rows.begin;
    for (Index row = cells.rows.begin - Cat<S>::lead; row <= cells.rows.end; ++row) {
      // Rows are copied in and out as they are needed, while they are in the first cache level.
      const Index needed =
          row < cells.rows.end ? std::min(row + lookahead, input.rows.end) : input.rows.end;
      job.tile->load({input.columns, {loaded, needed}}, job.in);
      loaded = std::max(loaded, needed);
      scheme_.corner_row(step, job.in, cells, row, corners_[row]);
      if (row >= cells.rows.begin) corners_.close_walls(job.sides, cells.columns.faces(), row);
      if (row > cells.rows.begin) update_row(step, job, tests, cells.columns, row - 1, suspects);
    }
    return suspects;
  }

  void update_row(const S& step, const Job& job, const Tests& tests, Range columns, Index row,
                  Region& suspects) const {
    const auto suspect_unless = [&](typename T::Mask clear, At i) {
      if (!all(clear)) [[unlikely]]
        suspects.add(i, !clear);
    };
    const Fields source = job.tile->source(job.cells.rows.grown(reach_), row + 2 * lookahead, row);
    const Fields destination = job.tile->destination(row + 2, row);
    // The halo reaches into one more cache line at each end.
    S::prefetch(source, index_of(columns.begin - 3, row));
    S::prefetch(source, index_of(columns.end + 2, row));

    const auto below = corners_[row];
    const auto above = corners_.row(row + 1, row);
    sweep<T>(columns, row, [&, judges = repair_count_ > 0](At i) {
      S::prefetch(source, i.first);
      const auto drop = tabulate<nodes, U>(
          [&](std::size_t node) { return doubled_drop(below, above, node, i, 0); });
      i.store(job.out, Cat<S>::update(step, S::load(job.in, i), step.x.dt_over_dx / 2, drop, i));
      if (judges)
        suspect_unless(tests.is_smooth(job.in, i) && tests.is_smooth(job.in, along<1>(i)), i);
    });
    // In a short loop of their own, the divisions of several packs overlap.
    sweep<T>(columns, row, [&](At i) {
      S::prefetch(destination, i.first);
      suspect_unless(step.check(job, S::load(job.out, i), i), i);
    });
    job.tile->store({columns, {row, row + 1}}, job.out);
  }

  Index repair_count_;
  Index reach_;
  Cat<S> scheme_;
  Repairs<General> repairs_;
  CornerFluxes<T, S::N, nodes> corners_;
  double aspect_ = 1;
};

}  // namespace catmood::plane
