#pragma once

#include <vector>

#include "analysis/errors.hpp"

namespace catmood {

/// Collective. The norms of coarse - fine, where `fine` has twice the cells.
///
/// No centre is shared, and the mean of two fine cells would cap the measured order at two. So the
/// fine solution is interpolated through the eight nearest centres.
std::vector<Norms> difference_from_finer(const Domain& coarse, const Domain& fine, bool periodic);

}  // namespace catmood
