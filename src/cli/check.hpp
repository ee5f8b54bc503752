#pragma once

#include <string>

#include "runtime/console.hpp"

namespace catmood {

/// Collective. `catmood check FILE`: reads every snapshot, and prints the verdict. Returns whether
/// it found no damage. Throws InputError if the file does not open as a result.
bool check_result(const Comm& comm, const std::string& path, Console& console);

}  // namespace catmood
