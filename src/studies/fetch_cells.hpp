#pragma once

#include <span>
#include <vector>

#include "catmood/core/arrays.hpp"
#include "runtime/comm.hpp"

namespace catmood {

/// One field on a grid, as far as this rank has it. That may be no cell at all.
struct FieldPart {
  Range own;
  std::span<const double> values;
};

/// Collective. Brings the `wanted` cells to this rank, whoever owns them. With the grid's cells as
/// a `period`, they wrap around its ends.
std::vector<double> fetch_cells(const Comm& comm, FieldPart field, Range wanted, Index period = 0);

}  // namespace catmood
