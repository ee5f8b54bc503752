#pragma once

#include <array>

#include "catmood/balance/products.hpp"
#include "catmood/plane/diagonals.hpp"

namespace catmood::plane {

/// cat2-ua, with the corners in the place of the faces. M is the average of a corner's four cells:
///
///     Q = mean(U, 0)                     cells
///     W = mean(M, -div(F(Q), H(Q)))      corners
///     V = taylor(U, -div(F(W), H(W)))    cells
template <class S>
class Cat2Ua {
  using T = typename S::T;
  using At = typename S::At;
  using U = typename S::U;

 public:
  static constexpr std::array weights{1.0};
  /// The calls of corner_row() that come before the first that gives a row.
  static constexpr Index lead = 1;

  /// Sets `corners` for one row of the corners of `cells`. Rows must come in ascending order.
  void corner_row(const S& step, TileFields in, Box cells, Index row,
                  DiagonalRow<T, S::N, 1> corners) const {
    const auto below = in_cells_.row(row - 1, row);
    const auto above = in_cells_[row];
    sweep<T>(cells.columns.grown(1), row,
             [=](At i) { above.store_fluxes(step, 0, step.solves(i).mean(S::load(in, i)), i); });
    if (row < cells.rows.begin) return;
    sweep<T>(cells.columns.faces(), row, [=](At i) {
      const Increment<T, S::N> D{step.x.dt_over_dx / 2, doubled_drop(below, above, 0, i, -1)};
      corners.store_fluxes(step, 0, step.solves(i).mean(0.25 * sum_around_corner<S>(in, i), D), i);
    });
  }

  /// With Δt G = factor × drop.
  template <class Repaired = NoRepairs>
  static U update(const S& step, const U& old, const T& factor, const std::array<U, 1>& drop, At i,
                  Repaired /*cells*/ = {}) {
    return step.updating(i).taylor(old, {factor, drop[0]});
  }

 private:
  DiagonalRows<T, S::N, 1, 2> in_cells_;
};

}  // namespace catmood::plane
