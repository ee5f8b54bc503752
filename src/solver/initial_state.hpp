#pragma once

#include "grid/domain.hpp"
#include "io/ledger.hpp"
#include "support/console.hpp"

namespace catmood {

/// Collective. Fills the domain from formulas, from -init_file or from the restart file, and
/// returns where the run stands. Throws InputError.
Ledger load_initial_state(const Domain& domain, const Settings& settings,
                          const Equations& equations, Console& console);

/// One rank's share of that, for -init_file.
void load_init_file(const Domain& domain, const Settings& settings, const Equations& equations,
                    Console& console);

}  // namespace catmood
