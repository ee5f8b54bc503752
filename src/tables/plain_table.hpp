#pragma once

#include <string>
#include <vector>

namespace catmood {

/// `catmood table FILE [NAME...]`: prints a table as plain CSV, with each row on the line that it
/// had. The names tell a header from a title. It needs no MPI. Returns the exit status.
int print_plain_table(const std::vector<std::string>& arguments);

}  // namespace catmood
