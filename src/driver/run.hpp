#pragma once

#include <optional>
#include <string>

#include "estimate/estimator.hpp"
#include "output/recorder.hpp"
#include "report/progress.hpp"
#include "report/report.hpp"
#include "solver/solver.hpp"

namespace catmood {

/// The time loop: a solver, and what is written and decided between its steps.
class Run {
 public:
  /// Collective. Throws InputError. -max_wall_time counts from the start of `wall_clock`.
  Run(const Comm& comm, const Settings& settings, Console& console, Stopwatch wall_clock = {});

  /// Collective. One or a few steps, none past `pause`, and the output that falls due. At the end,
  /// and before it throws RunError, it saves the state and writes the report.
  void advance(double pause = never, std::int64_t most_steps_now = most_steps);
  /// Collective. Writes the snapshots that still wait in memory. Throws as advance() does.
  void flush();

  [[nodiscard]] bool ended() const { return status_ != Status::running; }
  [[nodiscard]] Status status() const { return status_; }
  [[nodiscard]] const Solver& solver() const { return solver_; }
  /// Once the run has stopped early.
  [[nodiscard]] const std::string& restart_file() const { return restart_file_; }

 private:
  [[nodiscard]] bool reached_end() const;
  template <class Work>
  void or_fail(Work work);
  void step_and_record(double pause, std::int64_t most_steps_now);
  void end(Status status);
  /// What became of the last good state, for the error message.
  std::string save_after_failure();
  void report();

  Console& console_;
  Stopwatch wall_clock_;
  Timings timings_;
  Destinations destinations_;
  Stopwatch set_up_clock_;
  Solver solver_;
  /// None with -error_estimate off.
  std::optional<ErrorEstimator> estimator_;
  Recorder recorder_;
  ProgressLine progress_;
  Status status_ = Status::running;
  std::int64_t first_step_;
  double next_output_;
  double next_checkpoint_;
  double solve_seconds_ = 0;
  std::string restart_file_;
};

}  // namespace catmood
