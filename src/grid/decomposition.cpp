#include "grid/decomposition.hpp"

#include <algorithm>
#include <limits>

namespace catmood {

Range share_of(Index items, int rank, int ranks) {
  const auto first_of = [&](Index r) { return r * (items / ranks) + std::min(r, items % ranks); };
  return {first_of(rank), first_of(Index{rank} + 1)};
}

Decomposition::Decomposition(const Comm& comm, const Grid& grid, bool periodic)
    : own(share_of(grid.cells, comm.rank(), comm.size())),
      smallest_patch(grid.cells / comm.size()) {
  PetscBool viewed = PETSC_FALSE;
  check_petsc(PetscOptionsHasName(nullptr, nullptr, "-dm_view", &viewed));
  if (viewed == PETSC_FALSE) return;
  if (grid.cells > std::numeric_limits<PetscInt>::max())
    throw InputError("-dm_view: PETSc's indices cannot number that many cells");
  // PETSc prints it as it is set up.
  OwnedDm dm;
  create_dmda(comm.handle(), periodic, grid.cells, 1, 0, nullptr, dm);
}

}  // namespace catmood
