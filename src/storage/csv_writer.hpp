#pragma once

#include <span>
#include <string>

#include "catmood/core/arrays.hpp"
#include "grid/grid.hpp"
#include "runtime/comm.hpp"
#include "runtime/console.hpp"
#include "storage/column.hpp"

namespace catmood {

/// Collective. Writes x and the columns, with digits that read back to the same bits.
void write_csv(const Comm& comm, const std::string& path, bool overwrite, const Grid& grid,
               Range own_cells, std::span<const Column> columns, Console& console);

}  // namespace catmood
