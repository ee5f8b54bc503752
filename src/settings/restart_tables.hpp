#pragma once

#include <string>

#include "results/ledger.hpp"
#include "runtime/comm.hpp"
#include "runtime/console.hpp"
#include "settings/settings.hpp"

// How a restart finds the boundary tables of its run, and knows that they are the same.

namespace catmood {

/// The attributes that say where they are: in full, and from the folder of the result.
NamedValues table_places(const Settings& settings);

/// Collective. Makes the options from the `stored` attributes of that result name its tables from
/// the working directory. Throws InputError.
void locate_tables(const Comm& comm, const std::string& result, const NamedValues& stored,
                   OptionSet& options);

/// Throws InputError if a table would have given the run another past than it had.
void check_tables(const Settings& settings, const std::string& result, const NamedValues& stored,
                  const Ledger& start, Console& console);

}  // namespace catmood
