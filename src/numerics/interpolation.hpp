#pragma once

#include <cstddef>
#include <span>

#include "catmood/core/arrays.hpp"

namespace catmood {

/// The most values that interpolate_eno() chooses from.
constexpr std::size_t eno_window = 10;

/// Where the centre of a coarse cell lies among the centres 0, 1, 2, ... of a finer grid.
inline double centre_among(Index cell, Index coarse_cells, Index fine_cells) {
  const double ratio = static_cast<double>(fine_cells) / static_cast<double>(coarse_cells);
  return (static_cast<double>(cell) + 0.5) * ratio - 0.5;
}

/// The points among 0, ..., count - 1 that interpolate_eno() may read at that position.
Range eno_window_at(double position, Index count);

/// Interpolates values at 0, 1, 2, ... to order six. The stencil grows away from jumps and kinks
/// (Harten, Engquist, Osher and Chakravarthy's ENO), so that they do not ring.
double interpolate_eno(std::span<const double> values, double position);

}  // namespace catmood
