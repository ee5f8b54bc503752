#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "runtime/console.hpp"
#include "runtime/timings.hpp"

namespace catmood {

/// Work besides the time steps that may take long. While it lives, the Watch can show it.
class Activity {
 public:
  /// `name` is such as "reading start.csv".
  explicit Activity(std::string name);
  Activity(const Activity&) = delete;
  Activity& operator=(const Activity&) = delete;
  ~Activity();

  /// Records the part that is done, from 0 to 1.
  void show(double done) const { done_ = done; }
  /// Whether to give it up: a stop has been asked for, and it is not over in a moment.
  [[nodiscard]] bool must_stop() const;
  /// As show(), and throws Stopped if must_stop(). For work within Comm::together.
  void show_or_stop(double done) const;
  /// The same for a loop's every item. Most calls cost nothing.
  void count_or_stop(std::int64_t item, std::int64_t items) const {
    if (item % 1024 == 1023) show_or_stop(static_cast<double>(item) / static_cast<double>(items));
  }

 private:
  friend class Watch;
  std::string name_;
  Stopwatch age_;
  mutable std::atomic<double> done_ = 0;
};

/// Names the latest Activity whenever nothing has been printed for some seconds. It does so from a
/// thread of its own, which never calls MPI, so that it also speaks while a library waits for the
/// disk. A host program of the library has no Watch.
class Watch {
 public:
  explicit Watch(Console& console);
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;
  ~Watch();

  /// From now on activities end early once this holds.
  void stop_when(std::function<bool()> asked) { stop_asked_ = std::move(asked); }

 private:
  friend class Activity;
  void keep_talking();

  Console& console_;
  std::function<bool()> stop_asked_;
  std::mutex mutex_;
  std::condition_variable wake_;
  std::vector<const Activity*> activities_;
  bool ending_ = false;
  std::thread thread_;
};

}  // namespace catmood
