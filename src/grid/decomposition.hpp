#pragma once

#include <petscdmda.h>

#include "catmood/core/arrays.hpp"
#include "grid/grid.hpp"
#include "runtime/comm.hpp"
#include "runtime/petsc_vec.hpp"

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

using OwnedDm = Owned<DM, DMDestroy>;

/// Collective. Points are shared out evenly, so DMDAs of one size are decomposed alike.
inline void create_dmda(MPI_Comm comm, bool periodic, std::int64_t points, std::size_t fields,
                        std::int64_t stencil, const char* options_prefix, OwnedDm& dm) {
  check_petsc(DMDACreate1d(comm, periodic ? DM_BOUNDARY_PERIODIC : DM_BOUNDARY_NONE,
                           static_cast<PetscInt>(points), static_cast<PetscInt>(fields),
                           static_cast<PetscInt>(stencil), nullptr, dm.address()));
  check_petsc(DMSetOptionsPrefix(dm, options_prefix));
  check_petsc(DMSetUp(dm));
}

}  // namespace catmood
