#pragma once

#include <cstdint>

#include "settings/settings.hpp"

namespace catmood {

/// The first time after `time` at which a snapshot is due; the final time at the latest.
double next_output_time(const Settings& settings, double time);

/// The snapshots of a run from `start` with steps of about `dt`, counting the first and the last.
std::int64_t planned_snapshots(const Settings& settings, double start, std::int64_t step,
                               double dt);

/// When the run will end if its steps stay `dt` long.
double expected_end(const Settings& settings, double start, std::int64_t step, double dt);

}  // namespace catmood
