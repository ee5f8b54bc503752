#include "estimate/control_run.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace catmood {
namespace {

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
  FrontWatch fronts(solver.domain(), solver.settings().model.type, solver.equations());
  return fronts.resolving_epsilon() / solver.domain().grid().dx();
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
