#pragma once

#include <string>
#include <vector>

#include "options/option.hpp"
#include "runtime/console.hpp"
#include "runtime/timings.hpp"

namespace catmood {

enum ExitStatus { finished = 0, run_failed = 1, bad_input = 2, stopped_early = 3 };

struct Invocation {
  std::string program;
  /// Empty for a run.
  std::string command;
  /// For the command check.
  std::vector<std::string> files;
  OptionSet options;
  Stopwatch wall_clock;
};

/// Collective.
ExitStatus execute(const Comm& comm, Invocation invocation, Console& console);

/// Collective. `catmood check FILE...`: reads every snapshot of each, and prints the verdicts.
ExitStatus check_results(const Comm& comm, const Invocation& invocation, Console& console);

}  // namespace catmood
