#pragma once

#include "catmood/core/arrays.hpp"
#include "grid/grid.hpp"
#include "support/comm.hpp"

namespace catmood {

/// How a DMDA shares the cells among the ranks.
struct Decomposition {
  /// Collective.
  Decomposition(const Comm& comm, const Grid& grid, bool periodic);

  /// This rank's cells, by their global numbers.
  Range own;
  Index smallest_patch = 0;
};

}  // namespace catmood
