#pragma once

#include <optional>

#include "exact/exact_solution.hpp"

namespace catmood {

// Each needs one jump between outflow ends that no wave has reached.
std::optional<ExactSolution> find_euler_riemann(const ExactProblem& problem, double gamma);
std::optional<ExactSolution> find_isothermal_limit(const ExactProblem& problem, double gamma,
                                                   double cv, double t0);
std::optional<ExactSolution> find_burgers_limit(const ExactProblem& problem, double a, double b);

}  // namespace catmood
