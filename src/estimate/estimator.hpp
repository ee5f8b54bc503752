#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "estimate/coarse_run.hpp"
#include "estimate/error_estimate.hpp"
#include "estimate/estimate_budget.hpp"
#include "studies/self_convergence.hpp"

namespace catmood {

/// Estimates the error of a run, by repeating it on two coarser grids.
class ErrorEstimator {
 public:
  /// Collective. Before the solver's first step. `original` is what it was made from.
  ErrorEstimator(const Solver& solver, Settings original, Stopwatch wall_clock,
                 double set_up_seconds);

  /// Collective. Once the run has finished. A failure or a stop becomes the estimate's obstacle.
  [[nodiscard]] ErrorEstimate estimate(double solve_seconds, const Console& console);

 private:
  /// What one coarser grid has shown, by field.
  struct Comparison {
    std::int64_t cells = 0;
    std::vector<double> differences;
    std::vector<double> ranges;
    /// How far the control run is from this method. Zeros without one, and NaN if it has failed.
    std::vector<double> gaps;
    bool limited = false;
  };
  using Pair = std::array<Comparison, 2>;

  /// Throws RunError if the run cannot be repeated.
  void require_repeatable() const;
  [[nodiscard]] RunCost cost(double solve_seconds) const;
  /// These throw RunError, or Stopped once the wall clock has passed the deadline.
  [[nodiscard]] Pair compare_within(const RunCost& cost, double deadline) const;
  [[nodiscard]] Pair compare_halves(double deadline) const;
  [[nodiscard]] Comparison compare(std::int64_t cells, double deadline) const;
  [[nodiscard]] double distance(const CoarseComparison& grids, const CoarseRun& run,
                                std::size_t field) const;
  [[nodiscard]] std::vector<FieldEstimate> judge(const Pair& pair) const;
  [[nodiscard]] bool has_damped_all(const std::vector<FieldEstimate>& fields) const;
  /// Collective. The latest among the ranks.
  [[nodiscard]] double now() const;

  const Solver& solver_;
  Comm comm_;
  Settings original_;
  Stopwatch wall_clock_;
  double set_up_seconds_;
  std::vector<FieldScale> initial_scales_;
  std::vector<double> initial_jumps_;
  /// The larger epsilon_for_fronts() of the first state and the last.
  double front_epsilon_ = 0;
  /// Empty for a large grid.
  StateCopy start_;
  /// On the first rank, to tell whether -init_file is still what the run has read.
  std::string init_file_stamp_;
};

}  // namespace catmood
