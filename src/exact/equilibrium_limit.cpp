#include "exact/equilibrium_limit.hpp"

#include <fmt/format.h>

#include <cmath>

namespace catmood {
namespace {

// A scheme misplaces about half a cell of each jump; these lengths are in cells.
constexpr double negligible_length = 1.0 / 30;
constexpr double max_layer_shift = 1;

constexpr double min_relaxation_times = 36;  // the relaxed field is then in equilibrium to rounding

double cell_width(const ExactProblem& problem) {
  return (problem.x_max - problem.x_min) / double(problem.cells);
}

// The L1 effect of viscosity per unit jump: sqrt(viscosity time) for a weak wave, and
// viscosity / speed_jump, with the logarithm that a fan's corners add, for a strong one.
double viscous_length(const RelaxationScales& scales, double time) {
  const double diffusive = std::sqrt(scales.viscosity * time);
  const double steepening = diffusive > 0 ? scales.speed_jump * time / diffusive : 0;
  return steepening > 0 ? diffusive * std::log1p(steepening) / steepening : diffusive;
}

}  // namespace

bool relaxes_within_a_cell(const ExactProblem& problem, double speed, double relaxation_time) {
  return speed * relaxation_time <= negligible_length * cell_width(problem);
}

std::optional<std::string> describe_limit(const ExactProblem& problem,
                                          const RelaxationScales& scales) {
  std::string limit = "the limit epsilon -> 0";
  if (scales.relaxation_time == 0 || problem.time == 0) return limit;
  if (problem.time < min_relaxation_times * scales.relaxation_time) return std::nullopt;
  const double width = cell_width(problem);
  if (viscous_length(scales, problem.time) > negligible_length * width) return std::nullopt;
  const double shift = scales.layer_shift / width;
  if (shift <= negligible_length) return limit;
  if (!(shift <= max_layer_shift)) return std::nullopt;
  return fmt::format("{}, which omits a shift of about {:.2f} cells by the initial layer", limit,
                     shift);
}

}  // namespace catmood
