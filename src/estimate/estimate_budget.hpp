#pragma once

#include <cstdint>
#include <optional>

namespace catmood {

/// What a finished run has taken, on its slowest rank. From it follows what a coarser one will.
struct RunCost {
  /// Grid::resolution()
  std::int64_t cells = 0;
  double dimensions = 1;
  std::int64_t steps = 0;
  /// Times that every grid must land on, which each take a step.
  std::int64_t landings = 0;
  double set_up_seconds = 0;
  /// Whether the set-up reads a file, which is as long for any grid.
  bool reads_file = false;
  double solve_seconds = 0;
  /// Of all fields, on one rank.
  double values = 0;
  double bytes = 0;
  /// On each coarse grid: 2 with a control run.
  double runs = 1;

  /// For a run on a grid that many times as coarse, and its comparison.
  [[nodiscard]] double seconds_at(double ratio) const;
};

/// What -error_estimate auto may spend after a run of that many seconds.
double estimate_budget(double run_seconds);

/// The least r for which the grids r and 2 r times as coarse are likely to fit into `seconds`, and
/// add little to the run's memory. None if they would have too few cells.
std::optional<std::int64_t> affordable_ratio(const RunCost& cost, double seconds);

}  // namespace catmood
