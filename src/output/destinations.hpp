#pragma once

#include <optional>

#include "runtime/comm.hpp"
#include "settings/settings.hpp"
#include "storage/files.hpp"

namespace catmood {

/// Proof that the run's files can be written, taken before any work. It holds the result's lock.
class Destinations {
 public:
  /// Collective. Throws InputError.
  Destinations(const Comm& comm, const Settings& settings);

 private:
  std::optional<ResultLock> lock_;
};

}  // namespace catmood
