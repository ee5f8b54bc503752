#pragma once

#include <cstdint>

#include "runtime/console.hpp"
#include "settings/settings.hpp"

namespace catmood {

/// One line that renews itself on a terminal; in a log, plain lines at growing intervals.
class ProgressLine {
 public:
  ProgressLine(const Settings& settings, double time, std::int64_t step, Console& console);

  /// `seconds` counts from the start of the time loop.
  void update(double time, std::int64_t step, double seconds);

 private:
  const Settings& settings_;
  Console& console_;
  bool interactive_;
  double first_time_;
  std::int64_t first_step_;
  double due_;
};

}  // namespace catmood
