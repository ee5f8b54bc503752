#include "runtime/activity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <utility>

#include "text/text.hpp"

namespace catmood {
namespace {

/// Shorter work is finished first, so that a small run always gets to save its state.
constexpr double grace_seconds = 1;
constexpr double silence_on_terminal = 0.5;
constexpr double silence_in_log = 4;
constexpr std::chrono::milliseconds glance{250};

thread_local Watch* watch = nullptr;

}  // namespace

Activity::Activity(std::string name) : name_(std::move(name)) {
  if (watch == nullptr) return;
  const std::scoped_lock lock(watch->mutex_);
  watch->activities_.push_back(this);
}

Activity::~Activity() {
  if (watch == nullptr) return;
  const std::scoped_lock lock(watch->mutex_);
  std::erase(watch->activities_, this);
}

bool Activity::must_stop() const {
  return watch != nullptr && watch->stop_asked_ && age_.seconds() > grace_seconds &&
         watch->stop_asked_();
}

void Activity::show_or_stop(double done) const {
  show(done);
  if (must_stop()) throw Stopped(name_);
}

Watch::Watch(Console& console) : console_(console) {
  watch = this;
  if (console.reports()) thread_ = std::thread([this] { keep_talking(); });
}

Watch::~Watch() {
  watch = nullptr;
  {
    const std::scoped_lock lock(mutex_);
    ending_ = true;
  }
  wake_.notify_one();
  if (thread_.joinable()) thread_.join();
}

void Watch::keep_talking() {
  const bool interactive = console_.interactive();
  std::unique_lock lock(mutex_);
  while (!wake_.wait_for(lock, glance, [&] { return ending_; })) {
    if (activities_.empty()) continue;
    // The time loop has a line of its own, which a quick snapshot should not displace.
    const double silence = std::min(console_.silent_seconds(), activities_.front()->age_.seconds());
    if (silence < (interactive ? silence_on_terminal : silence_in_log)) continue;
    const Activity& latest = *activities_.back();
    const double done = latest.done_;
    const std::string line =
        fmt::format("{}: {}{}", latest.name_, done > 0 ? fmt::format("{:.0f}%, ", 100 * done) : "",
                    duration_text(latest.age_.seconds()));
    if (interactive) {
      console_.status(line);
    } else {
      console_.note(line);
    }
  }
}

}  // namespace catmood
