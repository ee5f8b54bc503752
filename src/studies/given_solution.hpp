#pragma once

#include "exact/exact_solution.hpp"
#include "solver/solver.hpp"

namespace catmood {

/// That of -exact_NAME, in this rank's cells, for as long as the solver lives. Its `state` throws
/// InputError where the formulas give none.
ExactSolution given_solution(const Solver& solver, double time);

}  // namespace catmood
