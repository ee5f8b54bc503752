#pragma once

#include <span>
#include <string>

#include "catmood/core/arrays.hpp"
#include "grid/grid.hpp"
#include "runtime/comm.hpp"
#include "runtime/console.hpp"
#include "storage/column.hpp"

namespace catmood {

/// Collective. Writes x, any y, and the columns, with digits that read back to the same bits.
void write_csv(const Comm& comm, const std::string& path, bool overwrite, const Grid& grid,
               Range own_cells, std::span<const Column> columns, Console& console);

/// Collective. Writes the first rank's text.
void write_text(const Comm& comm, const std::string& path, bool overwrite, const std::string& text,
                Console& console);

/// Tells the user where a file went, if `backup` is not empty.
void note_backup(const std::string& path, const std::string& backup, Console& console);

}  // namespace catmood
