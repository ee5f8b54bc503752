#pragma once

#include "settings/study_settings.hpp"

namespace catmood {

/// Collective. Prints the largest stable CFL numbers and the scalar stiff test; writes the first as
/// CSV.
void run_stability_study(const Comm& comm, const StabilitySettings& study, Console& console);

}  // namespace catmood
