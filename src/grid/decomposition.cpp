#include "grid/decomposition.hpp"

#include "grid/dmda.hpp"

namespace catmood {

Decomposition::Decomposition(const Comm& comm, const Grid& grid, bool periodic) {
  // The DMDA keeps an index for every cell, so it lives only until it has answered.
  OwnedDm dm;
  create_dmda(comm.handle(), periodic, grid.cells, 1, 0, nullptr, dm);
  PetscInt first = 0;
  PetscInt count = 0;
  check_petsc(DMDAGetCorners(dm, &first, nullptr, nullptr, &count, nullptr, nullptr));
  own = {first, Index{first} + count};
  smallest_patch = comm.reduced<std::int64_t>(count, MPI_MIN);
}

}  // namespace catmood
