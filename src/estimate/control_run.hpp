#pragma once

#include <optional>

#include "solver/solver.hpp"

// Some faults are the same on every grid, so that no difference between grids shows them: a limiter
// keeps a jump that should open into a fan, or a stiff front moves at a wrong speed. A control run
// solves the same case without them.

namespace catmood {

/// Collective. The ε / Δx at which a grid resolves every reaction front of the present state; 0 if
/// the solver's own grid does.
double epsilon_for_fronts(const Solver& solver);

/// The same run with the default method and at least that ε / Δx, which widens a front and keeps
/// its speed. None if that would change nothing.
std::optional<Settings> control_of(Settings run, double epsilon_a_width);

}  // namespace catmood
