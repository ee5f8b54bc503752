#pragma once

#include <vector>

#include "results/result_layout.hpp"
#include "solver/solver.hpp"
#include "storage/column.hpp"

// What goes into a result.

namespace catmood {

/// The fields, then the extras of -output_fields. They always read the solver's present state.
std::vector<Column> output_columns(const Solver& solver);
/// From columns of this rank's own cells to those of the cells that it writes. Ranks that lie side
/// by side trade their patches for whole rows, which a file takes in few large writes.
std::vector<Column> for_files(const Domain& domain, std::vector<Column> columns);
ResultLayout result_layout(const Solver& solver);

}  // namespace catmood
