#pragma once

namespace catmood {

/// Must run before the constructors of shared libraries, since UCX takes SIGHUP in its own.
void note_nohup();
/// For the time before a run exists. A scheduler's warning, SIGUSR1, then waits for the first step.
void catch_early_warning();
/// From now on SIGTERM, SIGINT and their like ask the run to stop, in place of ending the process.
void catch_stop_signals();
/// The name of the signal that this rank has caught, or null.
const char* caught_stop_signal();

}  // namespace catmood
