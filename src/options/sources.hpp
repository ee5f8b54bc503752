#pragma once

#include <vector>

#include "options/option.hpp"
#include "runtime/comm.hpp"
#include "runtime/console.hpp"

namespace catmood {

/// Collective. The options with those of the files they name. The first rank reads the files.
OptionSet with_option_files(const Comm& comm, const std::vector<Option>& options, Console& console);

/// Adds the options of the `-problem`, if there is one, and our defaults.
void add_defaults(OptionSet& options);

/// Throws InputError for the option, with a guess at what was meant.
[[noreturn]] void refuse_unknown(const Option& option, const std::string& cause = "unknown option");

}  // namespace catmood
