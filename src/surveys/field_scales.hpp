#pragma once

#include <span>
#include <vector>

#include "boundaries/boundary_data.hpp"
#include "grid/domain.hpp"

namespace catmood {

/// Collective. The range and the magnitude of each field on the whole grid.
std::vector<FieldScale> scales_of_state(const Domain& domain);
/// Collective. Estimates how much each field will vary during the run. For one that starts flat
/// that is the variation of its flux, divided by the fastest speed.
std::vector<FieldScale> natural_scales(Domain& domain, const Equations& equations,
                                       BoundaryData& boundary, const Settings& settings);

/// Collective. The fastest wave between two neighbouring cells, boundary data included.
double speed_between_cells(Domain& domain, const Equations& equations, BoundaryData& boundary,
                           std::span<const double> boundary_states,
                           std::span<const FieldScale> scales);

/// Collective. Gives `-mood sharp` the scales that its options leave out, from the initial data and
/// the inflow, and records them among the resolved options.
void resolve_mood_scales(Domain& domain, const Equations& equations, BoundaryData& boundary,
                         Settings& settings);

}  // namespace catmood
