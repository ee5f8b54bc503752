#include "estimate/estimator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <utility>

#include "driver/signals.hpp"
#include "estimate/blind_spots.hpp"
#include "estimate/roughness.hpp"
#include "output/schedule.hpp"
#include "storage/files.hpp"
#include "studies/self_convergence.hpp"
#include "surveys/field_scales.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// On a larger grid the initial state is not worth its memory, since interpolation errs little.
constexpr double most_values_kept = 1 << 20;

/// A jump whose height times Δx is this part of the error has a say in the order.
constexpr double least_jump_part = 0.02;

std::string stamp_of(const std::string& path) {
  std::error_code missing;
  return fmt::format("{} {}", std::filesystem::file_size(path, missing),
                     std::filesystem::last_write_time(path, missing).time_since_epoch().count());
}

/// Collective.
double range_of(const Comm& comm, std::span<const double> values) {
  std::array extremes{-never, -never};
  for (const double value : values)
    extremes = {std::max(extremes[0], -value), std::max(extremes[1], value)};
  comm.reduce(extremes, MPI_MAX);
  return extremes[0] + extremes[1];
}

}  // namespace

ErrorEstimator::ErrorEstimator(const Solver& solver, Settings original, Stopwatch wall_clock,
                               double set_up_seconds)
    : solver_(solver),
      comm_(solver.domain().comm()),
      original_(std::move(original)),
      wall_clock_(wall_clock),
      set_up_seconds_(set_up_seconds) {
  if (original_.restart || original_.grid.cells < 2 * least_cells_a_rank) return;
  const Domain& domain = solver.domain();
  initial_scales_ = scales_of_state(domain);
  initial_jumps_ = jump_heights(domain, original_.periodic());
  if (static_cast<double>(domain.grid().cells) * static_cast<double>(domain.fields()) <=
      most_values_kept)
    start_ = copy_of_state(domain);
  InitialSettings& initial = original_.initial;
  if (initial.file.empty()) return;
  init_file_stamp_ = comm_.from_root([&] {
    const OutputSettings& output = original_.output;
    const bool replaced =
        output.format == OutputFormat::hdf5 && same_file(initial.file, output.path);
    return replaced ? "" : stamp_of(initial.file);
  });
  // The result takes the place of that file, and starts with the same state.
  if (init_file_stamp_.empty()) {
    initial.snapshot = 0;
    initial.columns.clear();
  }
}

double ErrorEstimator::now() const { return comm_.reduced(wall_clock_.seconds(), MPI_MAX); }

ErrorEstimate ErrorEstimator::estimate(double solve_seconds, const Console& console) const {
  const LogStage stage("Error estimate");
  const double begin = now();
  const double limit = original_.output.max_wall_time;
  const bool budgeted = original_.output.error_estimate == EstimateMode::automatic;
  const double deadline = std::min(limit, budgeted ? begin + estimate_budget(begin) : never);
  ErrorEstimate estimate;
  try {
    require_repeatable();
    const Pair pair =
        budgeted ? compare_within(cost(solve_seconds), deadline) : compare_halves(deadline);
    const std::vector<double> jumps =
        jump_heights(solver_.domain(), original_.periodic(), std::ranges::max(initial_jumps_) > 0);
    estimate.fields = judge(pair, jumps);
    estimate.cells = {original_.grid.cells, pair[0].cells, pair[1].cells};
    estimate.blind_spot =
        comm_.from_root([&] { return blind_spot_of(original_, estimate.fields, jumps, console); });
    estimate.all_damped = has_damped_all(estimate.fields);
    if (estimate.all_damped) estimate.blind_spot = "a wave that every grid has damped";
  } catch (const Stopped&) {
    if (comm_.reduced<std::int64_t>(caught_stop_signal() != nullptr ? 1 : 0, MPI_MAX) > 0) {
      estimate.obstacle = "the run was told to stop";
    } else if (deadline == limit) {
      estimate.obstacle = "-max_wall_time leaves no time for it";
    } else {
      estimate.obstacle = fmt::format("it would take more than {}. -error_estimate on asks for it",
                                      duration_text(deadline - begin));
    }
  } catch (const RunError& error) {
    estimate.obstacle = error.what();
  }
  estimate.seconds = now() - begin;
  return estimate;
}

void ErrorEstimator::require_repeatable() const {
  if (original_.restart) throw RunError("a restart cannot repeat the run from its start");
  if (solver_.step() == 0) throw RunError("the run has taken no step");
  if (original_.grid.cells < 2 * least_cells_a_rank)
    throw RunError(fmt::format("it needs at least {} cells", 2 * least_cells_a_rank));
  comm_.on_root([&] {
    if (!init_file_stamp_.empty() && stamp_of(original_.initial.file) != init_file_stamp_)
      throw RunError(fmt::format("{} has changed since the start", original_.initial.file));
  });
}

RunCost ErrorEstimator::cost(double solve_seconds) const {
  const auto cells = static_cast<double>(original_.grid.cells);
  Settings ended = original_;
  ended.time = {solver_.time(), 0, {}, most_steps};
  return {.cells = original_.grid.cells,
          .steps = solver_.step(),
          .landings = planned_snapshots(ended, 0, 0, solver_.time()) - 1,
          .set_up_seconds = comm_.reduced(set_up_seconds_, MPI_MAX),
          .reads_file = !original_.initial.file.empty(),
          .solve_seconds = comm_.reduced(solve_seconds, MPI_MAX),
          .values = cells * static_cast<double>(solver_.domain().fields()) / comm_.size(),
          .bytes = Solver::memory_bytes(original_) / comm_.size()};
}

ErrorEstimator::Pair ErrorEstimator::compare_halves(double deadline) const {
  const std::int64_t cells = original_.grid.cells;
  Comparison coarser = compare(std::max<std::int64_t>(cells / 4, least_cells_a_rank), deadline);
  // Below 16 cells no grid can have a quarter of them.
  const std::int64_t between = cells >= 4 * least_cells_a_rank
                                   ? cells / 2
                                   : std::llround(std::sqrt(cells * least_cells_a_rank));
  return {compare(between, deadline), std::move(coarser)};
}

ErrorEstimator::Pair ErrorEstimator::compare_within(const RunCost& cost, double deadline) const {
  const double begin = now();
  const auto ratio = affordable_ratio(cost, deadline - begin);
  if (!ratio) throw Stopped("no grid is cheap enough");
  if (cost.cells / (4 * *ratio) < least_cells_a_rank) return compare_halves(deadline);
  Comparison middle = compare(cost.cells / (2 * *ratio), deadline);

  // That run has shown what the forecast is worth. If the finer grid takes too long after all, a
  // still coarser one serves.
  const double then = now();
  const auto seconds_at = [&](std::int64_t other) {
    return (then - begin) * cost.seconds_at(static_cast<double>(other)) /
           cost.seconds_at(static_cast<double>(2 * *ratio));
  };
  const double finer_deadline = deadline - std::min(then - begin, 1.5 * seconds_at(4 * *ratio));
  if (then + 0.7 * seconds_at(*ratio) < finer_deadline) {
    try {
      Comparison finer = compare(cost.cells / *ratio, finer_deadline);
      return {std::move(finer), std::move(middle)};
    } catch (const Stopped&) {
      if (now() < finer_deadline) throw;
    }
  }
  Comparison coarser = compare(cost.cells / (4 * *ratio), deadline);
  return {std::move(middle), std::move(coarser)};
}

ErrorEstimator::Comparison ErrorEstimator::compare(std::int64_t cells, double deadline) const {
  const auto must_stop = [&] {
    return caught_stop_signal() != nullptr || wall_clock_.seconds() >= deadline;
  };
  const auto stop_if_due = [&] {
    if (comm_.reduced<std::int64_t>(must_stop() ? 1 : 0, MPI_MAX) > 0) throw Stopped("estimating");
  };
  const auto failure = [&](const std::exception& error) {
    const std::string cause = split(error.what(), '\n').front();
    return RunError(fmt::format("the run on {} cells has failed: {}", cells, cause));
  };
  stop_if_due();
  std::optional<CoarseRun> run;
  try {
    run.emplace(comm_, coarsened(original_, cells, solver_.time()), !start_.empty(), must_stop);
  } catch (const Stopped&) {
    throw;
  } catch (const InputError& error) {
    throw failure(error);
  } catch (const RunError& error) {
    throw failure(error);
  }

  const Domain& domain = solver_.domain();
  const CoarseComparison grids(domain, cells);
  Comparison comparison{cells, {}, {}};
  for (std::size_t f = 0; f < domain.fields(); ++f) {
    if (f > 0 && start_.empty()) stop_if_due();
    std::vector<double> distances = grids.differences(run->end(f), domain.field(f));
    // At a kink or a jump that stands still, as over a rough bed, two right answers differ too. But
    // they did so from the start.
    const std::vector<double> at_start =
        start_.empty() ? std::vector<double>() : grids.differences(run->start(f), start_[f]);
    for (std::size_t i = 0; i < at_start.size(); ++i)
      distances[i] = std::min(std::abs(distances[i]), std::abs(distances[i] - at_start[i]));
    const double norm = grids.l1_norm(std::move(distances));
    if (!std::isfinite(norm)) throw RunError("the differences between the grids overflow");
    comparison.differences.push_back(norm);
    comparison.ranges.push_back(range_of(comm_, run->end(f).values));
  }
  return comparison;
}

std::vector<FieldEstimate> ErrorEstimator::judge(const Pair& pair,
                                                 std::span<const double> jumps) const {
  const Settings& settings = solver_.settings();
  const std::vector<FieldScale> scales = scales_of_state(solver_.domain());
  const auto ratio = [&](const Comparison& grid) {
    return static_cast<double>(settings.grid.cells) / static_cast<double>(grid.cells);
  };
  const double largest = std::ranges::max(initial_scales_, {}, &FieldScale::size).size;
  std::vector<double> sizes;
  Regime regime = Regime::smooth;
  for (std::size_t f = 0; f < scales.size(); ++f) {
    // MOOD's sizes know what the other fields put into one that starts as zero.
    double size =
        settings.method.sizes.empty() ? initial_scales_[f].size : settings.method.sizes[f];
    if (size == 0 && scales[f].size < rounding_part * largest) size = largest;
    sizes.push_back(std::max(size, scales[f].size));
    if (scales[f].size + initial_scales_[f].size <= rounding_part * size) continue;
    const double least_jump =
        least_jump_part * pair[1].differences[f] / (ratio(pair[1]) * settings.grid.dx());
    if (jumps[f] > least_jump) regime = Regime::jumps;
    if (initial_jumps_[f] > least_jump && regime == Regime::smooth) regime = Regime::past_jumps;
  }
  std::vector<FieldEstimate> fields;
  for (std::size_t f = 0; f < scales.size(); ++f) {
    const FieldEvidence evidence{
        {{ratio(pair[0]), ratio(pair[1])}, {pair[0].differences[f], pair[1].differences[f]}},
        {scales[f].range, pair[0].ranges[f], pair[1].ranges[f]},
        initial_scales_[f].range,
        sizes[f],
        regime};
    fields.push_back(estimate_field(settings.model.type.fields[f], evidence, settings.grid,
                                    facts_of(settings.method.scheme).order));
  }
  return fields;
}

bool ErrorEstimator::has_damped_all(const std::vector<FieldEstimate>& fields) const {
  const auto is_closed = [](const EndSettings& end) {
    return end.kind == Boundary::periodic || end.kind == Boundary::reflect;
  };
  const auto varies = [](FieldScale scale) { return scale.range > rounding_part * scale.size; };
  return std::ranges::all_of(original_.ends, is_closed) &&
         std::ranges::any_of(initial_scales_, varies) &&
         std::ranges::all_of(fields, &FieldEstimate::flat);
}

}  // namespace catmood
