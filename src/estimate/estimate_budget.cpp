#include "estimate/estimate_budget.hpp"

#include <algorithm>
#include <cmath>

namespace catmood {
namespace {

constexpr double least_budget_seconds = 2;
constexpr double budget_part = 0.05;
/// A cell of a coarse grid takes longer: more of them are flagged, and fewer share an exchange.
constexpr double coarse_slowdown = 1.3;
constexpr double seconds_to_compare_a_value = 6e-8;
/// A coarse run may take this much of a rank's memory, or this part of the run's.
constexpr double free_bytes = 32e6;
constexpr double memory_part = 0.125;
/// A grid that only the budget has made so coarse must still be able to show the solution.
constexpr std::int64_t least_cells = 16;

}  // namespace

double RunCost::seconds_at(double ratio) const {
  const auto own_steps = static_cast<double>(steps);
  const double coarse_steps =
      std::min(own_steps, std::max(own_steps / ratio + 1, static_cast<double>(landings)));
  const double fewer = std::pow(ratio, dimensions);
  return (reads_file ? set_up_seconds : set_up_seconds / fewer) +
         coarse_slowdown * solve_seconds * coarse_steps / own_steps / fewer +
         dimensions * seconds_to_compare_a_value * values / std::max(ratio, fewer / 10);
}

double estimate_budget(double run_seconds) {
  return std::max(least_budget_seconds, budget_part * run_seconds);
}

std::optional<std::int64_t> affordable_ratio(const RunCost& cost, double seconds) {
  const auto fits = [&](double ratio) {
    return cost.runs * (cost.seconds_at(ratio) + cost.seconds_at(2 * ratio)) <= seconds &&
           cost.runs * cost.bytes / std::pow(ratio, cost.dimensions) <=
               std::max(free_bytes, memory_part * cost.bytes);
  };
  if (fits(2)) return 2;
  const std::int64_t most = cost.cells / (2 * least_cells);
  for (std::int64_t ratio = 3; ratio <= most; ratio += 1 + ratio / 16) {
    if (!fits(static_cast<double>(ratio))) continue;
    // Jumps in the data tend to lie on faces. Grids that share their faces treat them alike.
    for (std::int64_t even = ratio; even <= std::min(most, ratio + ratio / 2); ++even) {
      if (cost.cells % (2 * even) == 0) return even;
    }
    return ratio;
  }
  return std::nullopt;
}

}  // namespace catmood
