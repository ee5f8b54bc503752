#pragma once

#include <optional>

#include "exact/exact_solution.hpp"

namespace catmood {

// Linear Xin-Jin with piecewise constant data, between periodic or outflow ends.
std::optional<ExactSolution> find_xin_jin_jumps(const ExactProblem& problem, double a);

}  // namespace catmood
