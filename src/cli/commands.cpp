#include "cli/commands.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "analysis/convergence.hpp"
#include "analysis/stability.hpp"
#include "cli/check.hpp"
#include "options/read_settings.hpp"
#include "options/reader.hpp"
#include "run/description.hpp"
#include "run/dry_run.hpp"
#include "run/run.hpp"
#include "run/signals.hpp"
#include "support/activity.hpp"
#include "support/text.hpp"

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
  return command;
}

ExitStatus run_case(const Comm& comm, Invocation& invocation, Console& console) {
  if (take_flag(invocation.options, "describe")) {
    console.print(description_of(read_settings(comm, invocation.options, console)));
    return finished;
  }
  const bool dry = take_flag(invocation.options, "dry_run");
  std::optional<Run> run;
  {
    const LogStage stage("Set-up");
    const Settings settings = read_settings(comm, invocation.options, console);
    if (dry) {
      dry_run(comm, settings, console);
      return finished;
    }
    catch_stop_signals();
    run.emplace(comm, settings, console, invocation.wall_clock);
  }
  const LogStage stage("Time loop");
  abort_on_lone_error(comm, [&] {
    while (!run->ended()) run->advance();
  });
  if (run->status() == Status::finished) return finished;
  const bool out_of_time =
      invocation.wall_clock.seconds() >= run->solver().settings().output.max_wall_time;
  const char* const signal = caught_stop_signal() != nullptr ? caught_stop_signal() : "a signal";
  console.print(fmt::format("Stopped by {} and saved. To resume:\n  {}",
                            out_of_time ? "-max_wall_time" : signal,
                            resume_command(comm, invocation, *run)));
  return stopped_early;
}

ExitStatus check_files(const Comm& comm, const Invocation& invocation, Console& console) {
  OptionReader(invocation.options, console).refuse_untaken("catmood check takes only files");
  if (invocation.files.empty()) throw InputError("name a result, as in: catmood check run.h5");
  ExitStatus status = finished;
  for (const std::string& path : invocation.files) {
    try {
      if (!check_result(comm, path, console)) status = std::max(status, run_failed);
    } catch (const InputError& error) {
      console.note(fmt::format("error: {}", error.what()));
      status = bad_input;
    }
  }
  return status;
}

}  // namespace

ExitStatus execute(const Comm& comm, Invocation invocation, Console& console) {
  console.set_quiet(take_flag(invocation.options, "quiet"));
  const Watch watch(console);
  if (invocation.command.empty()) return run_case(comm, invocation, console);
  if (invocation.command == "check") return check_files(comm, invocation, console);
  if (invocation.command == "convergence") {
    run_convergence_study(comm, read_convergence_settings(comm, invocation.options, console),
                          console);
  } else {
    run_stability_study(comm, read_stability_settings(invocation.options, console), console);
  }
  return finished;
}

}  // namespace catmood
