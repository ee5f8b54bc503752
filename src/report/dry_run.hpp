#pragma once

#include <string>

#include "runtime/comm.hpp"
#include "runtime/console.hpp"
#include "settings/settings.hpp"

// What the program tells of a case without running it.

namespace catmood {

/// Collective. Checks all input as a run would, and prints an options file for it with its cost in
/// comments. It writes nothing, and tries a very fine grid on a sample of its cells. `ranks` is the
/// number that will run it.
void dry_run(const Comm& comm, const Settings& settings, int ranks, Console& console);

/// The JSON of -describe, from which a script learns the grid and the model of a case.
std::string description_of(const Settings& settings);

}  // namespace catmood
