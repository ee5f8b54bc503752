#pragma once

#include <array>
#include <span>
#include <vector>

#include "catmood/core/arrays.hpp"
#include "runtime/comm.hpp"

namespace catmood {

/// One field on a grid, row after row, as far as this rank has it. That may be no cell at all.
struct FieldPart {
  Box own;
  std::span<const double> values;
};

/// Collective. Brings the `wanted` cells to this rank, whoever owns them. With the grid's cells
/// along an axis as its period, they wrap around its ends.
std::vector<double> fetch_cells(const Comm& comm, FieldPart field, Box wanted,
                                std::array<Index, 2> periods = {});

}  // namespace catmood
