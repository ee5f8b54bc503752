#pragma once

#include <optional>
#include <string>

#include "exact/exact_solution.hpp"

namespace catmood {

// What keeps a Riemann solution at epsilon > 0 away from its limit.
struct RelaxationScales {
  double relaxation_time;
  double viscosity;    // of the Chapman-Enskog expansion
  double speed_jump;   // of the characteristic speed, across the strongest wave
  double layer_shift;  // how far the waves are displaced while the data relax
};

// A first test that needs no data: is speed * relaxation_time a small part of a cell?
bool relaxes_within_a_cell(const ExactProblem& problem, double speed, double relaxation_time);

// The words that qualify the limit, or nothing if it is too far from the solution for this grid.
std::optional<std::string> describe_limit(const ExactProblem& problem,
                                          const RelaxationScales& scales);

}  // namespace catmood
