#pragma once

#include <optional>
#include <string>

#include "runtime/comm.hpp"
#include "runtime/console.hpp"
#include "settings/settings.hpp"

namespace catmood {

/// Collective. Checks the options of a run, and resolves them against the problem, the restart file
/// and the defaults. An empty `default_output` stands for <problem or model>.h5. A dry run may
/// state other `ranks` than it has.
Settings read_settings(const Comm& comm, OptionSet options, Console& console,
                       const std::string& default_output = "",
                       std::optional<int> ranks = std::nullopt);

/// Removes a switch that the caller deals with, and returns its value.
bool take_flag(OptionSet& options, const std::string& name);

}  // namespace catmood
