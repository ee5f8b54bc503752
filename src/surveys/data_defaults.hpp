#pragma once

#include "grid/domain.hpp"
#include "runtime/console.hpp"
#include "settings/settings.hpp"

namespace catmood {

/// Collective. Fills in the settings whose defaults come from the initial state: MOOD's ε₁, the
/// Dirichlet data and the tableau of petsc-ts. They become resolved options, so a restart needs no
/// initial state.
void resolve_data_defaults(const Domain& domain, const Equations& equations, Settings& settings,
                           Console& console);

/// Collective. The least τ in any cell, where τ is ε over the fastest rate of R.
double shortest_relaxation_time(const Domain& domain, const Equations& equations);

}  // namespace catmood
