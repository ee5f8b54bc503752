#pragma once

#include <cstddef>

#include "catmood/plane/sides.hpp"
#include "catmood/plane/tiling.hpp"

namespace catmood::plane {

/// What a scheme is to do: load a tile into `in`, advance its `cells` into `out`, and store them.
/// It may write rubbish beside them.
template <std::size_t N>
struct TileJob {
  const Tile<N>* tile;
  TileFields in;
  TileFields out;
  Box cells;
  Sides sides;
  /// Where the speed of each new state goes.
  double* speeds;
};

template <Model M>
struct StepConstants;

/// One step on one tile.
template <Model M>
class TileScheme {
 public:
  virtual ~TileScheme() = default;
  virtual TileResult advance(const StepConstants<M>& constants,
                             const TileJob<field_count<M>>& job) = 0;
  /// What the last step carried through a face, per unit of time: F, or along y Δx / Δy times H.
  [[nodiscard]] virtual double flux(std::size_t axis, std::size_t field, Index face) const = 0;
};

}  // namespace catmood::plane
