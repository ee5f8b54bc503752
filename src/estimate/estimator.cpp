#include "estimate/estimator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <utility>

#include "driver/signals.hpp"
#include "estimate/control_run.hpp"
#include "estimate/roughness.hpp"
#include "output/schedule.hpp"
#include "storage/files.hpp"
#include "surveys/field_scales.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// Up to this many values the initial state is kept, to tell which differences were there from the
/// start. On a larger grid they are small.
constexpr double most_values_kept = 1 << 20;

/// A jump limits the order if its height times Δx is this part of the error.
constexpr double least_jump_part = 0.02;

/// On the first rank. A fault that the run has warned of, and that every grid and the control runs
/// may share.
std::string warned_fault(const Console& console) {
  for (const auto& [topic, fault] :
       {std::pair{"missed ", "a feature of the data that the grid misses"},
        {"oscillation", "an oscillation that the steps damp"},
        {"hyperbolic", "equations that are not hyperbolic"},
        {"speeds", "waves that outrun the model's speeds"},
        {"still", "a source that one step leaps over"},
        {"threshold", "the model's threshold for a vacuum"}}) {
    if (console.has_warned(topic)) return fault;
  }
  return {};
}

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
  if (original_.restart || original_.grid.resolution() < 2 * least_cells_a_rank) return;
  const Domain& domain = solver.domain();
  initial_scales_ = scales_of_state(domain);
  initial_jumps_ = jump_heights(domain);
  front_epsilon_ = epsilon_for_fronts(solver);
  if (static_cast<double>(domain.grid().count()) * static_cast<double>(domain.fields()) <=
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

ErrorEstimate ErrorEstimator::estimate(double solve_seconds, const Console& console) {
  const LogStage stage("Error estimate");
  const double begin = now();
  const double limit = original_.output.max_wall_time;
  const bool budgeted = original_.output.error_estimate == EstimateMode::automatic;
  const double deadline = std::min(limit, budgeted ? begin + estimate_budget(begin) : never);
  ErrorEstimate estimate;
  try {
    require_repeatable();
    front_epsilon_ = std::max(front_epsilon_, epsilon_for_fronts(solver_));
    const Pair pair =
        budgeted ? compare_within(cost(solve_seconds), deadline) : compare_halves(deadline);
    estimate.fields = judge(pair);
    estimate.grid = original_.grid;
    estimate.cells = {original_.grid.resolution(), pair[0].cells, pair[1].cells};
    estimate.blind_spot = comm_.from_root([&] { return warned_fault(console); });
    if (front_epsilon_ == 0 && console.has_warned("front"))
      estimate.blind_spot = "the speed of a stiff front that has come and gone";
    if (std::isnan(estimate.fields[0].coarsening.bias()))
      estimate.blind_spot = "a fault that all grids share, since its control run has failed";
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
  if (original_.grid.resolution() < 2 * least_cells_a_rank)
    throw RunError(fmt::format("it needs at least {} cells", 2 * least_cells_a_rank));
  comm_.on_root([&] {
    if (!init_file_stamp_.empty() && stamp_of(original_.initial.file) != init_file_stamp_)
      throw RunError(fmt::format("{} has changed since the start", original_.initial.file));
  });
}

RunCost ErrorEstimator::cost(double solve_seconds) const {
  const auto cells = static_cast<double>(original_.grid.count());
  Settings ended = original_;
  ended.time = {solver_.time(), 0, {}, most_steps};
  return {.cells = original_.grid.resolution(),
          .dimensions = static_cast<double>(original_.grid.dimensions()),
          .steps = solver_.step(),
          .landings = planned_snapshots(ended, 0, 0, solver_.time()) - 1,
          .set_up_seconds = comm_.reduced(set_up_seconds_, MPI_MAX),
          .reads_file = !original_.initial.file.empty(),
          .solve_seconds = comm_.reduced(solve_seconds, MPI_MAX),
          .values = cells * static_cast<double>(solver_.domain().fields()) / comm_.size(),
          .bytes = Solver::memory_bytes(original_) / comm_.size(),
          .runs = control_of(original_, front_epsilon_) ? 2.0 : 1.0};
}

ErrorEstimator::Pair ErrorEstimator::compare_halves(double deadline) const {
  const std::int64_t cells = original_.grid.resolution();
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

  // The time of that run corrects the forecast. If the finer grid takes too long after all, a still
  // coarser one serves.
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
  stop_if_due();
  const Settings settings = coarsened(original_, cells, solver_.time());
  const CoarseRun run(comm_, settings, !start_.empty(), must_stop);
  const CoarseComparison grids(solver_.domain(), settings.grid);
  const std::size_t fields = solver_.domain().fields();
  Comparison comparison{cells, {}, {}, std::vector<double>(fields), run.was_limited(comm_)};
  for (std::size_t f = 0; f < fields; ++f) {
    if (f > 0 && start_.empty()) stop_if_due();
    comparison.differences.push_back(distance(grids, run, f));
    comparison.ranges.push_back(range_of(comm_, run.end(f).values));
  }
  const std::optional<Settings> other = control_of(settings, front_epsilon_);
  if (!other) return comparison;
  try {
    const CoarseRun control(comm_, *other, !start_.empty(), must_stop);
    for (std::size_t f = 0; f < fields; ++f) {
      if (start_.empty()) stop_if_due();
      // Against the coarse run, errors of the grid cancel. Against the run itself, a fault that
      // only the coarse grids have does not count. A fault of the run shows in both.
      std::vector<double> gaps(run.end(f).values.size());
      std::ranges::transform(run.end(f).values, control.end(f).values, gaps.begin(), std::minus{});
      comparison.gaps[f] = std::min(grids.l1_norm(std::move(gaps)), distance(grids, control, f));
    }
  } catch (const Stopped&) {
    throw;
  } catch (const RunError&) {
    std::ranges::fill(comparison.gaps, NAN);
  }
  return comparison;
}

double ErrorEstimator::distance(const CoarseComparison& grids, const CoarseRun& run,
                                std::size_t field) const {
  std::vector<double> distances = grids.differences(run.end(field), solver_.domain().field(field));
  // At a kink or a jump that stands still, as over a rough bed, two right answers differ too. But
  // they did so from the start.
  const std::vector<double> at_start =
      start_.empty() ? std::vector<double>() : grids.differences(run.start(field), start_[field]);
  for (std::size_t i = 0; i < at_start.size(); ++i)
    distances[i] = std::min(std::abs(distances[i]), std::abs(distances[i] - at_start[i]));
  const double norm = grids.l1_norm(std::move(distances));
  if (!std::isfinite(norm)) throw RunError("the differences between the grids overflow");
  return norm;
}

std::vector<FieldEstimate> ErrorEstimator::judge(const Pair& pair) const {
  const std::vector<double> jumps =
      jump_heights(solver_.domain(), std::ranges::max(initial_jumps_) > 0);
  const Settings& settings = solver_.settings();
  const std::vector<FieldScale> scales = scales_of_state(solver_.domain());
  const auto ratio = [&](const Comparison& grid) {
    return static_cast<double>(settings.grid.resolution()) / static_cast<double>(grid.cells);
  };
  const double largest = std::ranges::max(initial_scales_, {}, &FieldScale::size).size;
  std::vector<double> sizes;
  Regime regime = Regime::smooth;
  for (std::size_t f = 0; f < scales.size(); ++f) {
    // A field that starts as zero has no size of its own. MOOD has found one, from its flux.
    double size =
        settings.method.sizes.empty() ? initial_scales_[f].size : settings.method.sizes[f];
    if (size == 0 && scales[f].size < rounding_part * largest) size = largest;
    sizes.push_back(std::max(size, scales[f].size));
    if (scales[f].size + initial_scales_[f].size <= rounding_part * size) continue;
    const double least_jump =
        least_jump_part * pair[1].differences[f] / (ratio(pair[1]) * settings.grid.cell_volume());
    if (jumps[f] > least_jump) regime = Regime::jumps;
    if (initial_jumps_[f] > least_jump && regime == Regime::smooth) regime = Regime::past_jumps;
  }
  std::vector<FieldEstimate> fields;
  for (std::size_t f = 0; f < scales.size(); ++f) {
    const FieldEvidence evidence{{{ratio(pair[0]), ratio(pair[1])},
                                  {pair[0].differences[f], pair[1].differences[f]},
                                  {pair[0].gaps[f], pair[1].gaps[f]},
                                  pair[1].limited},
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
