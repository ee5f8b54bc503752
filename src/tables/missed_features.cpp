#include "tables/missed_features.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace catmood {
namespace {

/// A kink between two centres stands out by at most half the change from cell to cell. A peak that
/// stands out by more is narrower than a cell.
constexpr double most_at_a_corner = 0.6;
/// Parts of the column's range: a feature above the first always counts, and none below the second.
constexpr double large = 0.1;
constexpr double negligible = 1e-3;
/// Between the two it must be this many times as tall as the mean of the others.
constexpr double above_noise = 5;

}  // namespace

std::int64_t MissedFeatures::centres_below(double x) const {
  auto count = static_cast<std::int64_t>(
      std::clamp((x - grid_.x_min) / grid_.dx() - 1, 0.0, static_cast<double>(grid_.cells)));
  while (count < grid_.cells && grid_.centre(count) < x) ++count;
  return count;
}

void MissedFeatures::add(double x, double value, std::int64_t line) {
  const Point row{x, value, line};
  if (const auto before = std::exchange(last_row_, row)) {
    const std::int64_t from = centres_below(before->x);
    const std::int64_t to = centres_below(x);
    const std::int64_t passed = std::abs(to - from);
    // On a straight line only the two centres at either end matter.
    for (std::int64_t n = 0; n < passed; n = n == 1 ? std::max(n + 1, passed - 2) : n + 1) {
      const double centre = grid_.centre(to > from ? from + n : from - 1 - n);
      pass_centre(std::lerp(before->value, value, (centre - before->x) / (x - before->x)));
    }
  }
  if (x < grid_.x_min || x > grid_.x_max) return;
  low_ = std::min(low_, value);
  high_ = std::max(high_, value);
  if (!gap_.peak || value > gap_.peak->value) gap_.peak = row;
  if (!gap_.trough || value < gap_.trough->value) gap_.trough = row;
}

void MissedFeatures::pass_centre(double value) {
  low_ = std::min(low_, value);
  high_ = std::max(high_, value);
  const double before = std::exchange(last_centre_, value).value_or(value);
  const double change = std::abs(value - before);
  if (auto feature = std::exchange(pending_, std::nullopt)) {
    feature->change = std::max(feature->change, change);
    record(*feature);
  }
  const double around = std::max(change, std::exchange(last_change_, change));
  const auto [peak, trough] = std::exchange(gap_, {});
  if (!peak || !trough) return;
  const Feature above{*peak, std::min(peak->value, std::max(before, value)), around};
  const Feature below{*trough, std::max(trough->value, std::min(before, value)), around};
  pending_ = above.height() > below.height() ? above : below;
}

void MissedFeatures::record(const Feature& feature) {
  if (feature.height() == 0) return;
  sum_of_heights_ += feature.height();
  ++features_;
  // A slope goes on from the outermost centre to the end.
  const bool at_end =
      feature.point.x <= grid_.centre(0) || feature.point.x > grid_.centre(grid_.cells - 1);
  const bool is_abrupt = feature.height() > (at_end ? 1 : most_at_a_corner) * feature.change;
  if (is_abrupt && feature.height() > tallest_abrupt_.height()) tallest_abrupt_ = feature;
  if ((is_abrupt || !at_end) && feature.height() > tallest_.height()) tallest_ = feature;
}

std::string MissedFeatures::warning(const std::string& path, const std::string& column) {
  if (!last_centre_) return {};
  // One for the rows beyond the last centre, and one to record them.
  for (int end = 0; end < 2; ++end) pass_centre(last_centre_.value_or(0));
  const double range = high_ - low_;
  const bool is_large = tallest_.height() > large * range;
  const Feature& feature = is_large ? tallest_ : tallest_abrupt_;
  // The mean is over many cells, so that a few isolated peaks do not count as noise.
  const double noise =
      (sum_of_heights_ - feature.height()) /
      static_cast<double>(std::max(features_, std::min<std::int64_t>(grid_.cells, 1000) / 2));
  const bool stands_out = feature.height() > std::max(negligible * range, above_noise * noise);
  const bool is_rounding = feature.height() <= 1e-12 * std::abs(feature.on_grid);
  if (is_rounding || !(is_large || stands_out)) return {};
  return fmt::format(
      "{}, line {}: the grid misses the value {} in column {} at x = {}. The cells around it get "
      "no further than {:.6g}.\nThey are {:.6g} wide. Use more -cells, so that several lie on that "
      "feature.",
      path, feature.point.line, feature.point.value, column, feature.point.x, feature.on_grid,
      grid_.dx());
}

}  // namespace catmood
