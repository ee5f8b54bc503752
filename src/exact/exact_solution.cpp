#include "exact/exact_solution.hpp"

#include <cmath>
#include <limits>

#include "exact/xin_jin/xin_jin_fourier.hpp"

namespace catmood {
namespace {

// NaN for a missing parameter, which then fails every test of its range.
double parameter(const ExactProblem& problem, const std::string& name) {
  const auto found = problem.parameters.find(name);
  const bool usable = found != problem.parameters.end() && std::isfinite(found->second);
  return usable ? found->second : std::numeric_limits<double>::quiet_NaN();
}

bool is_well_formed(const ExactProblem& problem) {
  const double length = problem.x_max - problem.x_min;
  return problem.initial && problem.cells > 0 && std::isfinite(length) && length > 0 &&
         std::isfinite(problem.time) && problem.time >= 0;
}

std::optional<ExactSolution> find_linear_xin_jin(const ExactProblem& problem, double a) {
  if (auto solution = find_xin_jin_jumps(problem, a)) return solution;
  return find_xin_jin_fourier(problem, a);
}

std::optional<ExactSolution> find_xin_jin(const ExactProblem& problem) {
  // Without its source the system is linear, whatever a and b are.
  if (std::isinf(problem.epsilon)) return find_linear_xin_jin(problem, 0);
  const double a = parameter(problem, "a");
  const double b = parameter(problem, "b");
  if (std::isnan(a) || std::isnan(b)) return std::nullopt;
  return b == 0 ? find_linear_xin_jin(problem, a) : find_burgers_limit(problem, a, b);
}

}  // namespace

std::optional<ExactSolution> find_exact_solution(const ExactProblem& problem) {
  if (!is_well_formed(problem) || problem.ends == ExactProblem::Ends::other) return std::nullopt;
  const double gamma = parameter(problem, "gamma");
  if (problem.model == "euler") return find_euler_riemann(problem, gamma);

  if (!(problem.epsilon >= 0)) return std::nullopt;
  if (problem.model == "xin-jin") return find_xin_jin(problem);
  if (problem.model == "euler-heat") {
    if (std::isinf(problem.epsilon)) return find_euler_riemann(problem, gamma);
    return find_isothermal_limit(problem, gamma, parameter(problem, "cv"),
                                 parameter(problem, "t0"));
  }
  return std::nullopt;
}

}  // namespace catmood
