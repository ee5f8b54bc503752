#pragma once

#include <vector>

#include "grid/domain.hpp"

namespace catmood {

/// Collective. For each field, the summed height of what only a few cells resolve; 0 if that is
/// rounding, or a small part of its variation. Where jumps are `expected`, smeared ones count too.
std::vector<double> jump_heights(const Domain& domain, bool expected = false);

}  // namespace catmood
