#pragma once

#include <string>

#include "settings/settings.hpp"

namespace catmood {

/// The JSON of -describe, from which a script learns the grid and the model of a case.
std::string description_of(const Settings& settings);

}  // namespace catmood
