#include "grid/decomposition.hpp"

#include <algorithm>
#include <limits>

namespace catmood {
namespace {

/// PETSc prints a DMDA as it is set up.
void view_if_asked(const Comm& comm, const Grid& grid, std::array<bool, 2> periodic,
                   RankGrid ranks) {
  PetscBool viewed = PETSC_FALSE;
  check_petsc(PetscOptionsHasName(nullptr, nullptr, "-dm_view", &viewed));
  if (viewed == PETSC_FALSE) return;
  if (grid.count() > std::numeric_limits<PetscInt>::max())
    throw InputError("-dm_view: PETSc's indices cannot number that many cells");
  OwnedDm dm;
  if (!grid.is_planar()) {
    create_dmda(comm.handle(), periodic[0], grid.cells, 1, 0, nullptr, dm);
    return;
  }
  const auto kind = [](bool wraps) { return wraps ? DM_BOUNDARY_PERIODIC : DM_BOUNDARY_NONE; };
  check_petsc(DMDACreate2d(comm.handle(), kind(periodic[0]), kind(periodic[1]), DMDA_STENCIL_BOX,
                           static_cast<PetscInt>(grid.cells), static_cast<PetscInt>(grid.cells_y),
                           ranks[0], ranks[1], 1, 0, nullptr, nullptr, dm.address()));
  check_petsc(DMSetUp(dm));
}

}  // namespace

Range share_of(Index items, int rank, int ranks) {
  const auto first_of = [&](Index r) { return r * (items / ranks) + std::min(r, items % ranks); };
  return {first_of(rank), first_of(Index{rank} + 1)};
}

std::optional<RankGrid> arrange_ranks(const Grid& grid, int ranks, RankGrid wish) {
  if (!grid.is_planar()) {
    if (grid.cells < least_cells_a_rank * ranks) return std::nullopt;
    return RankGrid{ranks, 1};
  }
  std::optional<RankGrid> best;
  const auto edges = [&](RankGrid split) {
    return split[0] * grid.cells_y + split[1] * grid.cells;
  };
  // A tie goes to the longer rows.
  for (int columns = 1; columns <= std::min<Index>(ranks, grid.cells / least_cells_a_rank);
       ++columns) {
    const RankGrid split{columns, ranks / columns};
    const auto is_wished = [&](std::size_t axis) {
      return wish[axis] == 0 || wish[axis] == split[axis];
    };
    if (ranks % columns == 0 && split[1] * least_cells_a_rank <= grid.cells_y && is_wished(0) &&
        is_wished(1) && (!best || edges(split) < edges(*best)))
      best = split;
  }
  return best;
}

Decomposition::Decomposition(const Comm& comm, const Grid& grid, std::array<bool, 2> periodic,
                             RankGrid wish)
    : ranks(arrange_ranks(grid, comm.size(), wish).value_or(RankGrid{comm.size(), 1})),
      place{comm.rank() % ranks[0], comm.rank() / ranks[0]},
      own{share_of(grid.cells, place[0], ranks[0]),
          share_of(grid.along(1).cells, place[1], ranks[1])},
      written(own.columns),
      smallest_patch{grid.cells / ranks[0], grid.along(1).cells / ranks[1]} {
  if (grid.is_planar()) {
    const Range rows = share_of(own.rows.size(), place[0], ranks[0]).moved(own.rows.begin);
    written = {rows.begin * grid.cells, rows.end * grid.cells};
  }
  view_if_asked(comm, grid, periodic, ranks);
}

}  // namespace catmood
