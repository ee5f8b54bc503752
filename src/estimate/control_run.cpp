#include "estimate/control_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "studies/fetch_cells.hpp"
#include "surveys/field_scales.hpp"

namespace catmood {
namespace {

/// A front's growth rate, over the rate at which a wave crosses a cell. It has the right speed at
/// the first value, and may not above the second.
constexpr double resolved_stiffness = 0.2;
constexpr double doubtful_stiffness = 0.4;
/// Of a field's range: the least step between two cells that counts as a front.
constexpr double least_front = 0.05;

/// Returns whether `run` had another.
bool take_default_method(Settings& run) {
  const ModelType& type = run.model.type;
  MethodSettings method;
  method.scheme = facts_of(run.method.scheme).order > 2 ? Scheme::cat4_ua : Scheme::cat2_ua;
  method.mood = Mood::sharp;
  method.frequency = run.method.frequency;
  method.followers = run.method.followers;
  // Under a fixed step, `automatic` skips the layer too.
  if (!type.affine && type.relaxed > 0)
    method.initial_layer = run.time.dt ? InitialLayer::resolve : InitialLayer::automatic;
  const bool skips_layer = method.initial_layer != InitialLayer::skip &&
                           run.method.initial_layer != InitialLayer::resolve &&
                           run.method.initial_layer != method.initial_layer;
  const bool differs = skips_layer || method.scheme != run.method.scheme ||
                       method.mood != run.method.mood || !run.method.ranges.empty() ||
                       !run.method.sizes.empty();
  if (differs) run.method = method;
  return differs;
}

}  // namespace

double epsilon_for_fronts(const Solver& solver) {
  const ModelType& type = solver.settings().model.type;
  if (type.relaxed == 0 || type.affine) return 0;
  const Domain& domain = solver.domain();
  // A front may lie between two ranks, so each needs the cell after its last.
  const Range own = domain.own();
  const Range next{own.end, std::min(own.end + 1, domain.grid().cells)};
  for (std::size_t f = 0; f < domain.fields(); ++f) {
    std::ranges::copy(fetch_cells(domain.comm(), {own, domain.field(f)}, next),
                      domain.patch().current[f] + own.size());
  }
  const std::vector<FieldScale> scales = scales_of_state(domain);
  FrontWatch fronts(domain, type, solver.equations());
  double epsilon = 0;
  for (std::size_t f = type.conserved(); f < domain.fields(); ++f) {
    const double* const u = domain.patch().current[f];
    const double least = std::max(least_front * scales[f].range, 1e-6 * scales[f].size);
    for (Index cell = 0; cell + 1 < next.end - own.begin; ++cell) {
      if (!(std::abs(u[cell + 1] - u[cell]) > least)) continue;
      const double critical = fronts.stiffness_right_of(cell, 1);
      if (critical > doubtful_stiffness * domain.epsilon(cell))
        epsilon = std::max(epsilon, critical / resolved_stiffness);
    }
  }
  return domain.comm().reduced(epsilon, MPI_MAX) / domain.grid().dx();
}

std::optional<Settings> control_of(Settings run, double epsilon_a_width) {
  if (!take_default_method(run) && epsilon_a_width == 0) return std::nullopt;
  const double least = epsilon_a_width * run.grid.dx();
  run.model.epsilon = std::max(run.model.epsilon, least);
  if (run.model.epsilon_varies() && least > 0) {
    std::string& formula = run.model.coefficients.back().formula;
    formula = fmt::format("max({}, {})", formula.empty() ? "0" : formula, least);
  }
  return run;
}

}  // namespace catmood
