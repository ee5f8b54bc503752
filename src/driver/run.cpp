#include "driver/run.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "driver/signals.hpp"
#include "output/schedule.hpp"
#include "runtime/activity.hpp"

namespace catmood {
namespace {

/// The last check of the input must come before an earlier result is moved aside.
Recorder start_recording(const Solver& solver, Console& console, Timings& timings) {
  check_exact_output(solver);
  return {solver, console, timings};
}

std::optional<ErrorEstimator> estimator_for(const Solver& solver, const Settings& settings,
                                            Stopwatch wall_clock, double set_up_seconds) {
  if (settings.output.error_estimate == EstimateMode::off) return std::nullopt;
  return ErrorEstimator(solver, settings, wall_clock, set_up_seconds);
}

}  // namespace

Run::Run(const Comm& comm, const Settings& settings, Console& console, Stopwatch wall_clock)
    : console_(console),
      wall_clock_(wall_clock),
      destinations_(comm, settings),
      solver_(comm, settings, console, timings_),
      estimator_(estimator_for(solver_, settings, wall_clock, set_up_clock_.seconds())),
      recorder_(start_recording(solver_, console, timings_)),
      progress_(solver_.settings(), solver_.time(), solver_.step(), console),
      first_step_(solver_.step()),
      next_output_(next_output_time(solver_.settings(), solver_.time())),
      next_checkpoint_(wall_clock_.seconds() + solver_.settings().output.checkpoint_interval) {
  console_.report(opening_line(solver_));
  if (reached_end()) end(Status::finished);
}

bool Run::reached_end() const {
  const TimeSettings& time = solver_.settings().time;
  return solver_.time() >= time.final_time || solver_.step() >= time.max_steps;
}

void Run::advance(double pause, std::int64_t most_steps_now) {
  if (ended() || pause <= solver_.time()) return;
  or_fail([&] { step_and_record(pause, most_steps_now); });
}

void Run::flush() {
  or_fail([&] { recorder_.flush(); });
}

template <class Work>
void Run::or_fail(Work work) {
  try {
    work();
  } catch (const RunError& error) {
    if (ended()) throw;  // Only the report has failed.
    status_ = Status::failed;
    const std::string saved = save_after_failure();
    throw RunError(error.what() + saved);
  }
}

void Run::step_and_record(double pause, std::int64_t most_steps_now) {
  const Settings& settings = solver_.settings();
  const double before = wall_clock_.seconds();
  const Requests own{caught_stop_signal() != nullptr || before >= settings.output.max_wall_time,
                     before >= next_checkpoint_};
  const std::int64_t most = std::min(
      {most_steps_now, settings.time.max_steps - solver_.step(), recorder_.steps_until_needed()});
  const Requests requests = solver_.advance(std::min(pause, next_output_), most, own);
  const double after = wall_clock_.seconds();
  solve_seconds_ += after - before;

  recorder_.after_steps();
  if (reached_end() || requests.stop) {
    end(reached_end() ? Status::finished : Status::stopped);
    return;
  }
  if (solver_.time() >= next_output_) {
    if (recorder_.full()) {
      throw RunError(fmt::format("{} has reached the limit of {} snapshots. Use a new -output.",
                                 settings.output.path, most_snapshots));
    }
    recorder_.snapshot();
    solver_.diagnosis().warn_about_state(solver_.time(), console_);
    next_output_ = next_output_time(settings, solver_.time());
  }
  if (requests.checkpoint) {
    recorder_.checkpoint();
    next_checkpoint_ = wall_clock_.seconds() + settings.output.checkpoint_interval;
  }
  progress_.update(solver_.time(), solver_.step(),
                   solve_seconds_ + timings_.seconds(Phase::output));
}

void Run::end(Status status) {
  solver_.finish();
  if (status == Status::finished) {
    try {
      recorder_.finish();
      solver_.diagnosis().warn_about_state(solver_.time(), console_);
      status_ = status;
      report();
      return;
    } catch (const Stopped&) {
      // A long CSV is still to be written. A restart does that.
      status_ = Status::running;
    }
  }
  restart_file_ = recorder_.save_for_restart();
  status_ = Status::stopped;
  report();
}

std::string Run::save_after_failure() {
  std::string outcome;
  try {
    if (solver_.settings().output.format != OutputFormat::none) {
      outcome = fmt::format(
          "\nThe last good state, at t = {:.9g}, is saved in {}.\nA run with another step or "
          "method can start from it with -init_file, at t = 0.",
          solver_.time(), recorder_.save_for_restart());
    }
  } catch (const RunError&) {
    outcome = fmt::format("\nThe state at t = {:.9g} could not be saved.", solver_.time());
  }
  try {
    report();
  } catch (const RunError& error) {
    outcome += fmt::format("\nAlso: {}", error.what());
  }
  return outcome;
}

void Run::report() {
  const Activity activity("summing up");
  write_report({solver_, timings_, status_, solver_.step() - first_step_, solve_seconds_,
                estimator_ ? &*estimator_ : nullptr},
               console_);
}

}  // namespace catmood
