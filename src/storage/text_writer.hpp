#pragma once

#include <string>

#include "runtime/comm.hpp"
#include "runtime/console.hpp"

namespace catmood {

/// Collective. Writes the first rank's text.
void write_text(const Comm& comm, const std::string& path, bool overwrite, const std::string& text,
                Console& console);

/// Tells the user where a file went, if `backup` is not empty.
void note_backup(const std::string& path, const std::string& backup, Console& console);

}  // namespace catmood
