#pragma once

#include <array>

#include "catmood/core/arrays.hpp"
#include "grid/decomposition.hpp"
#include "runtime/comm.hpp"
#include "runtime/timings.hpp"

namespace catmood {

/// Fills ghost cells through a DMDA that holds only each rank's edge cells. One that held the whole
/// patch would copy it at every exchange, and would interleave the fields.
class HaloExchange {
 public:
  /// Collective. A halo deeper than the smallest patch takes several rounds to fill.
  HaloExchange(const Comm& comm, bool periodic, std::size_t fields, Index depth,
               Index smallest_patch, Timings& timings);

  /// Collective. Leaves the ghost cells beyond a physical boundary alone.
  void fill(Fields state, Index cells);

 private:
  /// Adds a layer to a halo that is `filled` cells deep.
  void extend(Fields state, Index cells, Index filled);

  std::size_t fields_;
  Index depth_;
  Index layer_;
  std::array<bool, 2> has_neighbour_;
  Timings& timings_;
  OwnedDm dm_;
  OwnedVec edges_;
  OwnedVec with_ghosts_;
};

}  // namespace catmood
