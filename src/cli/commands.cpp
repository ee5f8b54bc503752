#include "cli/commands.hpp"

#include <fmt/format.h>

#include <limits>
#include <optional>

#include "driver/run.hpp"
#include "driver/signals.hpp"
#include "options/values.hpp"
#include "report/dry_run.hpp"
#include "runtime/activity.hpp"
#include "settings/read_settings.hpp"
#include "studies/studies.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// The restart file holds the case. These are the options that it does not hold.
std::string resume_command(const Comm& comm, const Invocation& invocation, const Run& run) {
  const Settings& settings = run.solver().settings();
  std::string command = comm.size() > 1 ? fmt::format("mpirun -n {} ", comm.size()) : "";
  command +=
      fmt::format("{} -restart {}", shell_word(invocation.program), shell_word(run.restart_file()));
  if (!settings.model.plugin.empty()) command += " -model " + shell_word(settings.model.plugin);
  for (const char* name :
       {"max_wall_time", "checkpoint_interval", "summary", "exact_output", "io_hints"}) {
    if (const Option* option = invocation.options.find(name))
      command += fmt::format(" -{} {}", name, shell_word(option->value.value_or("")));
  }
  if (settings.output.exact_errors && settings.output.exact_path.empty())
    command += " -exact_errors";
  return command;
}

/// The ranks to plan for, if this is a dry run.
std::optional<int> take_dry_run(const Comm& comm, OptionSet& options) {
  const bool dry = take_flag(options, "dry_run");
  const Option* const stated = options.find("dry_run_ranks");
  if (stated == nullptr) return dry ? std::optional(comm.size()) : std::nullopt;
  const auto ranks = static_cast<int>(integer_of(*stated, 1, std::numeric_limits<int>::max()));
  options.remove("dry_run_ranks");
  return ranks;
}

double wall_time_limit(const Invocation& invocation) {
  const Option* const option = invocation.options.find("max_wall_time");
  return option != nullptr ? seconds_of(*option) : never;
}

/// Collective, since a signal may have reached any one rank.
std::string cause_of_stop(const Comm& comm) {
  const char* const signal = caught_stop_signal();
  const std::string name = comm.first_text(signal != nullptr ? signal : "");
  return name.empty() ? "-max_wall_time" : name;
}

ExitStatus run_case(const Comm& comm, Invocation& invocation, Watch& watch, Console& console) {
  if (take_flag(invocation.options, "describe")) {
    console.print(description_of(read_settings(comm, invocation.options, console)));
    return finished;
  }
  std::optional<Run> run;
  try {
    const LogStage stage("Set-up");
    const Activity activity("setting up");
    if (const auto ranks = take_dry_run(comm, invocation.options)) {
      dry_run(comm, read_settings(comm, invocation.options, console, "", ranks), *ranks, console);
      return finished;
    }
    catch_stop_signals();
    watch.stop_when([clock = invocation.wall_clock, limit = wall_time_limit(invocation)] {
      return caught_stop_signal() != nullptr || clock.seconds() >= limit;
    });
    run.emplace(comm, read_settings(comm, invocation.options, console), console,
                invocation.wall_clock);
  } catch (const Stopped& work) {
    console.print(fmt::format(
        "Stopped by {} while {}, before the first step. No file has changed.\nTo start again, "
        "repeat the command.",
        cause_of_stop(comm), work.what()));
    return stopped_early;
  }
  const LogStage stage("Time loop");
  abort_on_lone_error(comm, [&] {
    while (!run->ended()) run->advance();
  });
  if (run->status() == Status::finished) return finished;
  console.print(fmt::format("Stopped by {} and saved. To resume:\n  {}", cause_of_stop(comm),
                            resume_command(comm, invocation, *run)));
  return stopped_early;
}

}  // namespace

ExitStatus execute(const Comm& comm, Invocation invocation, Console& console) {
  console.set_quiet(take_flag(invocation.options, "quiet"));
  Watch watch(console);
  if (invocation.command.empty()) return run_case(comm, invocation, watch, console);
  if (invocation.command == "check") return check_results(comm, invocation, console);
  if (invocation.command == "convergence") {
    run_convergence_study(comm, read_convergence_settings(comm, invocation.options, console),
                          console);
  } else {
    run_stability_study(comm, read_stability_settings(invocation.options, console), console);
  }
  return finished;
}

}  // namespace catmood
