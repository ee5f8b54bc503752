#pragma once

#include "catmood/core/arrays.hpp"
#include "grid/grid.hpp"
#include "runtime/comm.hpp"

namespace catmood {

/// A rank's run of `items`. The first ranks get one more, as in a DMDA.
Range share_of(Index items, int rank, int ranks);

/// How the cells are shared among the ranks. A DMDA could say, but it keeps an index for each cell.
struct Decomposition {
  /// Collective.
  Decomposition(const Comm& comm, const Grid& grid, bool periodic);

  /// This rank's cells, by their global numbers.
  Range own;
  Index smallest_patch;
};

}  // namespace catmood
