#pragma once

#include <span>
#include <string>

#include "estimate/error_estimate.hpp"
#include "runtime/console.hpp"
#include "settings/settings.hpp"

namespace catmood {

/// On the first rank. A fault of this run that coarser grids may share, so that no difference shows
/// it; empty if none is known. `settings` are as they were read, and `jumps` the final
/// jump_heights().
std::string blind_spot_of(const Settings& settings, std::span<const FieldEstimate> fields,
                          std::span<const double> jumps, const Console& console);

}  // namespace catmood
