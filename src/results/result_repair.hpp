#pragma once

#include <cstdint>
#include <string>

#include "results/result_layout.hpp"

namespace catmood {

/// How much of a result a restart builds on.
struct KeptRows {
  std::int64_t snapshots;
  std::int64_t probe_samples;
};

/// One rank. Makes a result fit for appending: drops the unfinished rows that a kill may have left,
/// and renews the attributes. A kill during this is harmless too. Throws InputError.
void prepare_for_appending(const std::string& path, const ResultLayout& layout, KeptRows kept);

/// One rank. Gives /state of a closed result new attributes. A kill leaves all of them or none.
void annotate_state(const std::string& path, const NamedValues& attributes);

}  // namespace catmood
