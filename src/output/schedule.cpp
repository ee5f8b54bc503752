#include "output/schedule.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "text/text.hpp"

namespace catmood {
namespace {

/// Times this close are one time, written twice.
constexpr double same_time = 1e-12;

/// 3 × 0.1 is 0.3 here, as the user means it, and not 0.30000000000000004.
double multiple(double interval, double count) {
  return parse_number(fmt::format("{:.15g}", interval * count)).value_or(never);
}

}  // namespace

double next_output_time(const Settings& settings, double time) {
  const OutputSettings& output = settings.output;
  const auto listed = std::ranges::upper_bound(output.times, time);
  const double next =
      std::min(settings.time.final_time, listed == output.times.end() ? never : *listed);
  if (!output.interval) return next;
  double count = std::floor(time / *output.interval);
  while (multiple(*output.interval, count) <= time * (1 + same_time))
    count = std::max(count + 1, count * (1 + same_time));
  const double regular = multiple(*output.interval, count);
  return regular * (1 + same_time) < next ? regular : next;
}

double expected_end(const Settings& settings, double start, std::int64_t step, double dt) {
  const auto steps_left = static_cast<double>(settings.time.max_steps - step);
  return steps_left == 0 ? start : std::min(settings.time.final_time, start + dt * steps_left);
}

std::int64_t planned_snapshots(const Settings& settings, double start, std::int64_t step,
                               double dt) {
  const double end = expected_end(settings, start, step, dt);
  const OutputSettings& output = settings.output;
  auto count = static_cast<double>(
      std::ranges::count_if(output.times, [&](double time) { return start < time && time < end; }));
  if (output.interval)
    count += std::ceil(end / *output.interval * (1 - same_time)) -
             std::floor(start / *output.interval) - 1;
  return 2 + static_cast<std::int64_t>(std::clamp<double>(count, 0, most_snapshots));
}

}  // namespace catmood
