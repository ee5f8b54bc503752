#include "solver/plan_domain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "catmood/stepping/extrapolation.hpp"

namespace catmood {
namespace {

std::function<int(Index)> steps_at_once_rule(const Settings& settings) {
  const ModelType& type = settings.model.type;
  const MethodSettings& method = settings.method;
  if (method.steps_at_once) {
    return [steps = *method.steps_at_once](Index smallest_patch) {
      if (steps * least_cells_a_rank <= smallest_patch) return steps;
      throw InputError(fmt::format("-steps_at_once {} needs {} cells a rank, and some have {}",
                                   steps, steps * least_cells_a_rank, smallest_patch));
    };
  }
  // A deep halo is computed twice, which only pays while arithmetic is cheap.
  const bool pays = type.constant_speeds && !type.large && !type.is_planar() &&
                    !method.snes_everywhere && method.scheme != Scheme::petsc_ts &&
                    !settings.steps_wait_for_data();
  return [most = pays ? 8 : 1, reach = method.reach()](Index smallest_patch) {
    return static_cast<int>(std::clamp<Index>(smallest_patch / (8 * reach), 1, most));
  };
}

/// A bit for each field that a table gives at a characteristic end, as Patch::metered wants them.
std::uint64_t metered_fields(const EndSettings& end) {
  std::uint64_t bits = 0;
  if (end.kind != Boundary::characteristic) return bits;
  for (const std::size_t variable : end.columns) bits |= variable < 64 ? 1ULL << variable : 0;
  return bits;
}

}  // namespace

DomainPlan plan_domain(const Settings& settings) {
  const ModelType& type = settings.model.type;
  DomainPlan plan;
  plan.grid = settings.grid;
  std::ranges::transform(settings.ends, plan.ends.begin(), &EndSettings::kind);
  plan.wished_ranks = settings.wished_ranks;
  plan.fields = type.fields.size();
  plan.reach = settings.method.reach();
  plan.steps_at_once = steps_at_once_rule(settings);
  plan.has_flags = settings.output.mood_flags;
  if (!settings.model.epsilon_varies()) plan.epsilon = settings.model.epsilon;
  plan.has_places = type.uses_places;
  for (const auto& coefficient : type.coefficients) plan.coefficients.push_back(coefficient.bound);
  plan.fourth_order = facts_of(settings.method.scheme).nodes > 1;
  plan.fits_cubics = (plan.fourth_order || settings.method.mood == Mood::sharp) &&
                     std::cmp_greater_equal(plan.grid.resolution(), EndCubic::cells);
  plan.metered = {metered_fields(settings.ends[0]), metered_fields(settings.ends[1])};
  plan.continue_behind_walls = type.balanced;
  return plan;
}

}  // namespace catmood
