#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "catmood/core/sweep.hpp"
#include "catmood/stepping/boundary.hpp"
#include "catmood/stepping/stepper.hpp"

namespace catmood {

/// Cells of a tile, for N fields. With its work arrays a tile stays in the first two cache levels.
template <std::size_t N>
constexpr Index tile_cells = N <= most_unrolled ? 2048 : std::max<Index>(128, 16384 / N / 64 * 64);
/// Its deepest halo.
constexpr Index tile_halo = longest_reach * max_steps_at_once;

template <std::size_t N>
FieldArrays tile_arrays(std::size_t count = N) {
  FieldArrays arrays(count, tile_cells<N>, tile_halo);
  // The first touch gets the pages. It belongs in the set-up, not in the first steps.
  std::fill(arrays.view()[0], arrays.view()[count - 1] + tile_cells<N>, 0);
  return arrays;
}

/// What a scheme is to do: advance `cells` of `in` into `out`. It may read as far beyond them as
/// its method reaches, and write rubbish beside its cells.
template <Model M>
struct TileJob {
  Fields in;
  Fields out;
  Range cells;
  Ends<M> ends;
  /// The cells whose flags count, and where to mark them, if anywhere.
  Range owned;
  std::uint8_t* flags;
  /// Where the largest speed of each new state goes, if anywhere.
  double* speeds;

  /// Called beside the test of V, whose divisions the speed then shares.
  template <class S>
  void note_speed(const S& step, typename S::At i, const typename S::U& V) const {
    if (!ConstantSpeeds<M> && speeds != nullptr)
      i.store(speeds, largest_speed(step.cell(i, 0, 1), V));
  }
};

struct TileResult {
  std::optional<Index> invalid_cell;
  CellCounts counts;
  double speed_between = 0;

  /// Notes the leftmost live lane that is not `valid`.
  template <class T>
  void require(At<T> i, typename T::Mask valid) {
    if (!i.violate(valid) || invalid_cell) [[likely]]
      return;
    int lane = 0;
    while (!any(!valid && i.live() && T::lane_numbers() == lane)) ++lane;
    invalid_cell = i.first + lane;
  }
};

template <Model M>
struct StepConstants;

/// One step on one tile.
template <Model M>
class TileScheme {
 public:
  virtual ~TileScheme() = default;
  virtual TileResult advance(const StepConstants<M>& constants, const TileJob<M>& job) = 0;
  /// What the last step carried through a face, per unit of time.
  [[nodiscard]] virtual double flux(std::size_t field, Index face) const = 0;
};

/// A CAT scheme keeps a face's flux at one or more times within the step, with these weights.
struct OneFluxAFace {
  static constexpr std::array weights{1.0};
  /// The flux on a face reads no further than this from one of its two cells.
  static constexpr Index radius = 1;
};

}  // namespace catmood
