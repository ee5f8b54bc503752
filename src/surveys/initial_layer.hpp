#pragma once

#include "grid/domain.hpp"
#include "settings/settings.hpp"

// A step that jumps the initial layer of a source that is not affine errs by O(ε). The graded start
// follows the layer instead, with steps that grow as it dies away.

namespace catmood {

/// Collective. Finds the relaxation times that the start must follow, if there are any, and records
/// them among the resolved options. A restart has them from its file.
void resolve_initial_layer(const Domain& domain, const Equations& equations, Settings& settings);

/// The longest step from `time` that keeps the scheme's order; infinite if there is no layer.
double graded_dt(const Settings& settings, double time, double max_speed, bool effects_vary);

/// Takes each cell along its own ODE through the layers that are too thin for the graded start. A
/// step would cut that way short, and so miss its end if the effects of the source vary.
void cross_thin_layers(const Domain& domain, const Equations& equations, const Settings& settings,
                       double max_speed);

}  // namespace catmood
