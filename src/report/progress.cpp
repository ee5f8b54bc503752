#include "report/progress.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/text.hpp"

namespace catmood {
namespace {

constexpr double terminal_interval = 0.25;
constexpr double first_log_line = 5;
constexpr double longest_log_interval = 600;

}  // namespace

ProgressLine::ProgressLine(const Settings& settings, double time, std::int64_t step,
                           Console& console)
    : settings_(settings),
      console_(console),
      interactive_(console.interactive()),
      first_time_(time),
      first_step_(step),
      due_(interactive_ ? terminal_interval : first_log_line) {}

void ProgressLine::update(double time, std::int64_t step, double seconds) {
  if (seconds < due_ || !console_.reports()) return;
  const auto steps = static_cast<double>(step - first_step_);
  const double done = std::max((time - first_time_) / (settings_.time.final_time - first_time_),
                               steps / static_cast<double>(settings_.time.max_steps - first_step_));
  const std::string line =
      fmt::format("{:5.1f}%  t = {:<10.6g} step {}  {:.3g} cell updates/s  {} left", 100 * done,
                  time, step, steps * static_cast<double>(settings_.grid.count()) / seconds,
                  duration_text(seconds * (1 - done) / done));
  if (interactive_) {
    console_.status(line);
  } else {
    console_.report(line);
  }
  due_ = seconds + (interactive_ ? terminal_interval : std::min(seconds, longest_log_interval));
}

}  // namespace catmood
