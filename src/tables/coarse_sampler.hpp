#pragma once

#include <array>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "grid/grid.hpp"
#include "numerics/interpolation.hpp"

namespace catmood {

/// Turns rows at the centres of a grid, as they stream past in either direction, into values on a
/// coarser grid. Linear interpolation would add an error of second order, the same on every grid.
class CoarseSampler {
 public:
  /// Cells count from the first of `own`.
  using Visit = std::function<void(Index cell, std::span<const double> values)>;

  CoarseSampler(const Grid& fine, const Grid& coarse, Range own, Visit visit);

  void add(double x, std::span<const double> values);

 private:
  [[nodiscard]] Range window_of(Index cell) const;
  void sample(Index cell);

  Grid fine_;
  Grid coarse_;
  Index first_cell_;
  Range waiting_;
  Visit visit_;
  std::optional<Index> last_row_;
  /// The latest rows, by their number modulo the window.
  std::array<std::vector<double>, eno_window> rows_;
  std::vector<double> values_;
};

}  // namespace catmood
