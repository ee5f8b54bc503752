#pragma once

#include <petscdmda.h>

#include <array>
#include <optional>

#include "catmood/core/arrays.hpp"
#include "grid/grid.hpp"
#include "runtime/comm.hpp"
#include "runtime/petsc_vec.hpp"

namespace catmood {

/// A rank's run of `items`. The first ranks get one more, as in a DMDA.
Range share_of(Index items, int rank, int ranks);

/// The ranks along x and along y. As a wish, 0 leaves a number open.
using RankGrid = std::array<int, 2>;
/// The one whose patches have the shortest edges; none if each leaves a rank too few cells.
std::optional<RankGrid> arrange_ranks(const Grid& grid, int ranks, RankGrid wish = {});

/// How the cells are shared among the ranks: as a DMDA shares them, which -dm_view shows. The run
/// keeps no DMDA of the whole grid, since that holds an index for each cell.
struct Decomposition {
  /// Collective.
  Decomposition(const Comm& comm, const Grid& grid, std::array<bool, 2> periodic, RankGrid wish);

  RankGrid ranks;
  /// This rank's place among them.
  RankGrid place;
  /// Its cells, by their global numbers.
  Box own;
  /// The whole rows that it writes to files, by the cells' numbers row after row.
  Range written;
  /// The least cells of any rank, along each axis.
  std::array<Index, 2> smallest_patch;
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
