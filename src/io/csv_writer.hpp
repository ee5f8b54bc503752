#pragma once

#include <span>
#include <string>

#include "catmood/core/arrays.hpp"
#include "grid/grid.hpp"
#include "io/column.hpp"
#include "support/comm.hpp"
#include "support/console.hpp"

namespace catmood {

/// Collective. Writes x and the columns, with digits that read back to the same bits.
void write_csv(const Comm& comm, const std::string& path, bool overwrite, const Grid& grid,
               Range own_cells, std::span<const Column> columns, Console& console);

}  // namespace catmood
