#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>

#include "grid/grid.hpp"

namespace catmood {

/// Finds the peaks and troughs of a table's column that fall between the centres of a grid, as its
/// rows stream past in either direction.
class MissedFeatures {
 public:
  explicit MissedFeatures(const Grid& grid) : grid_(grid) {}

  void add(double x, double value, std::int64_t line);
  /// After the last row. It names the line of the tallest; empty if the grid misses none.
  [[nodiscard]] std::string warning(const std::string& path, const std::string& column);

 private:
  struct Point {
    double x = 0;
    double value = 0;
    std::int64_t line = 0;
  };
  /// The highest and the lowest row between two centres, or between a centre and an end.
  struct Gap {
    std::optional<Point> peak;
    std::optional<Point> trough;
  };
  /// A row that lies outside the values at both its centres.
  struct Feature {
    Point point;
    /// The nearer of those values.
    double on_grid = 0;
    /// The largest change from cell to cell around it.
    double change = 0;

    [[nodiscard]] double height() const { return std::abs(point.value - on_grid); }
  };

  /// The number of centres below x.
  [[nodiscard]] std::int64_t centres_below(double x) const;
  /// Ends a gap at a centre, where the grid gets that value.
  void pass_centre(double value);
  void record(const Feature& feature);

  Grid grid_;
  std::optional<Point> last_row_;
  Gap gap_;
  std::optional<double> last_centre_;
  double last_change_ = 0;
  /// The last feature, until the change across the next gap is known.
  std::optional<Feature> pending_;
  /// Of all features, and of those that are taller than the changes around them.
  Feature tallest_;
  Feature tallest_abrupt_;
  double sum_of_heights_ = 0;
  std::int64_t features_ = 0;
  double low_ = HUGE_VAL;
  double high_ = -HUGE_VAL;
};

}  // namespace catmood
