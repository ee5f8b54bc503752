#pragma once

#include "settings/study_settings.hpp"

namespace catmood {

/// Collective. Prints the table as it grows, and writes it as CSV. A series that fails does not
/// stop the others; a RunError follows at the end.
void run_convergence_study(const Comm& comm, const ConvergenceSettings& study, Console& console);

/// Collective. Prints the largest stable CFL numbers and the scalar stiff test; writes the first as
/// CSV.
void run_stability_study(const Comm& comm, const StabilitySettings& study, Console& console);

}  // namespace catmood
