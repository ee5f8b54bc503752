#pragma once

#include <vector>

#include "results/result_layout.hpp"
#include "solver/solver.hpp"
#include "storage/column.hpp"

// What goes into a result.

namespace catmood {

/// The fields, then the extras of -output_fields. They always read the solver's present state.
std::vector<Column> output_columns(const Solver& solver);
ResultLayout result_layout(const Solver& solver);

}  // namespace catmood
