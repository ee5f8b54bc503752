#pragma once

#include "options/settings.hpp"
#include "support/comm.hpp"
#include "support/console.hpp"

namespace catmood {

/// Collective. Checks all input as a run would, and prints an options file for it with its cost in
/// comments. It writes nothing, and tries a very fine grid on a sample of its cells. `ranks` is the
/// number that will run it.
void dry_run(const Comm& comm, const Settings& settings, int ranks, Console& console);

}  // namespace catmood
