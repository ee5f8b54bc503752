#pragma once

#include "catmood/binding/equations.hpp"
#include "grid/domain.hpp"
#include "settings/settings.hpp"

namespace catmood {

/// The equations of a run, told which sums of the rows of R vanish.
std::unique_ptr<Equations> make_equations(const Settings& settings);

/// Collective. Finds the rows of R that follow the rates by factors that vary, unless the options
/// name them, and tells the equations. They are recorded among the resolved options.
void resolve_varying_effects(const Domain& domain, Equations& equations, Settings& settings);

}  // namespace catmood
