#pragma once

#include <cstdint>
#include <string>

#include "estimate/estimator.hpp"
#include "solver/solver.hpp"

namespace catmood {

enum class Status { running, finished, stopped, failed };

struct RunRecord {
  const Solver& solver;
  const Timings& timings;
  Status status;
  /// Of this process; a restart does not count the steps before it.
  std::int64_t steps_taken;
  double solve_seconds;
  /// Null if no estimate is wanted.
  ErrorEstimator* estimator;
};

/// Throws InputError if -exact_output cannot be honoured.
void check_exact_output(const Solver& solver);

std::string opening_line(const Solver& solver);

/// Collective. The closing report, -summary, -exact_output and the estimate of the error.
void write_report(const RunRecord& record, Console& console);

}  // namespace catmood
