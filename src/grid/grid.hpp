#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>

#include "catmood/core/arrays.hpp"

namespace catmood {

/// A rank needs this many cells along each axis, for each step that it takes between two exchanges.
constexpr Index least_cells_a_rank = 4;

/// The uniform grid of the whole domain. What does not name an axis is of x.
struct Grid {
  std::int64_t cells = 0;
  double x_min = 0;
  double x_max = 1;
  /// 0 in one dimension.
  std::int64_t cells_y = 0;
  double y_min = 0;
  double y_max = 1;

  [[nodiscard]] double length() const { return x_max - x_min; }
  [[nodiscard]] double dx() const { return length() / static_cast<double>(cells); }
  [[nodiscard]] double centre(std::int64_t cell) const {
    return x_min + dx() * (static_cast<double>(cell) + 0.5);
  }
  /// The point that many half cells from x_min. One beyond an end is wrapped or mirrored back in.
  [[nodiscard]] double inside(std::int64_t halves, bool periodic) const {
    const std::int64_t period = (periodic ? 2 : 4) * cells;
    halves = (halves % period + period) % period;
    if (halves > 2 * cells) halves = period - halves;
    return x_min + dx() * (static_cast<double>(halves) / 2);
  }

  [[nodiscard]] bool is_planar() const { return cells_y > 0; }
  [[nodiscard]] std::size_t dimensions() const { return is_planar() ? 2 : 1; }
  /// One axis, as a grid of one dimension. Such a grid is one row of height 1.
  [[nodiscard]] Grid along(std::size_t axis) const {
    if (axis == 0) return {cells, x_min, x_max};
    return is_planar() ? Grid{cells_y, y_min, y_max} : Grid{1};
  }
  [[nodiscard]] Box box() const { return {{0, cells}, {0, along(1).cells}}; }
  [[nodiscard]] std::int64_t count() const { return box().size(); }
  [[nodiscard]] double cell_volume() const { return dx() * along(1).dx(); }
  [[nodiscard]] double volume() const { return length() * along(1).length(); }
  /// Δx / Δy
  [[nodiscard]] double aspect() const { return is_planar() ? dx() / along(1).dx() : 0; }

  /// The cells along the axis that has more.
  [[nodiscard]] std::int64_t resolution() const { return std::max(cells, cells_y); }
  /// How far a wave goes, at the speed that sets the step, while it crosses that many cells.
  [[nodiscard]] double crossing_length() const {
    return cells >= cells_y ? length() : dx() * static_cast<double>(cells_y);
  }
  /// The same domain, with cells of about the same shape.
  [[nodiscard]] Grid with_resolution(std::int64_t wanted) const {
    Grid other = *this;
    const double factor = static_cast<double>(wanted) / static_cast<double>(resolution());
    for (std::int64_t* count : {&other.cells, &other.cells_y}) {
      if (*count > 0)
        *count =
            std::max<Index>(std::llround(static_cast<double>(*count) * factor), least_cells_a_rank);
    }
    return other;
  }
  /// "200", or "200x100".
  [[nodiscard]] std::string shape() const {
    return std::to_string(cells) + (is_planar() ? "x" + std::to_string(cells_y) : "");
  }
};

}  // namespace catmood
