#pragma once

#include <string>

#include "options/option.hpp"
#include "runtime/comm.hpp"

namespace catmood {

/// Collective. It includes the plugin that `options` name, if any.
std::string help_text(const Comm& comm, const OptionSet& options);
std::string version_text();

}  // namespace catmood
