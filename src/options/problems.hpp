#pragma once

#include <span>
#include <string_view>

namespace catmood {

struct Problem {
  std::string_view name;
  /// An options file, whose first line is a comment that describes it.
  std::string_view options;
};

/// The files of run/cases, compiled in.
std::span<const Problem> built_in_problems();

}  // namespace catmood
