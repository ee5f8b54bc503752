#pragma once

#include "grid/domain.hpp"
#include "results/ledger.hpp"
#include "runtime/console.hpp"
#include "settings/settings.hpp"

namespace catmood {

/// Collective. Fills the domain and its medium from formulas, from -init_file or from the restart
/// file, and returns where the run stands. Throws InputError.
Ledger load_initial_state(Domain& domain, const Settings& settings, const Equations& equations,
                          Console& console);

/// One rank's share of that, for -init_file: the coefficients that have no formula, and the state.
/// The second says whether it has made a vacuum, as StateBuilder::made_vacuum() does.
void load_coefficient_columns(const Domain& domain, const Settings& settings, Console& console);
bool load_init_file(const Domain& domain, const Settings& settings, const Equations& equations,
                    Console& console);

}  // namespace catmood
