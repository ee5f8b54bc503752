#pragma once

#include <array>
#include <cstddef>

#include "catmood/plane/step.hpp"

// The CAT schemes go from the cells to their corners and back. Either way the divergence is the
// difference along each axis of the average across it, which is half the sum of the differences
// along the two diagonals. So they keep the fluxes along those: F + H Δx/Δy, and F - H Δx/Δy.

namespace catmood::plane {

/// Such fluxes in one row of cells or corners, at each of the `nodes` of a step. Corner (i, j) is
/// the one below and left of that cell.
template <class T, std::size_t N, std::size_t nodes>
struct DiagonalRow {
  using U = State<T, N>;
  enum Diagonal : std::size_t { rising, falling };
  static constexpr Index size = 2 * N * nodes * row_stride;

  /// Shifted, so that the tile's numbers of that row apply.
  double* origin;

  [[nodiscard]] Fields arrays(std::size_t node, Diagonal diagonal) const {
    return Fields{origin, row_stride}.from_field((2 * node + diagonal) * N);
  }
  /// In the columns of a pack of that row, moved `right`.
  [[nodiscard]] U at(std::size_t node, Diagonal diagonal, At<T> i, Index right) const {
    return i.template load<N>(arrays(node, diagonal), right);
  }

  template <class S>
  void store_fluxes(const S& step, std::size_t node, const U& V, At<T> i) const {
    const U F = step.x.cell(i).flux(V);
    const U H = step.y.cell(along<1>(i)).flux(V);
    i.store(arrays(node, rising), step.drop(F, H));
    i.store(arrays(node, falling), F + Increment<T, N>{-step.aspect, H});
  }
};

/// The last `depth` such rows. A few suffice between two passes, and then stay in cache.
template <class T, std::size_t N, std::size_t nodes, Index depth>
class DiagonalRows {
 public:
  using Row = DiagonalRow<T, N, nodes>;

  /// For packs of the row `seen_from`.
  [[nodiscard]] Row row(Index which, Index seen_from) const {
    return {storage_.view()[0] + (which + 2 * halo) % depth * Row::size - seen_from * row_stride};
  }
  [[nodiscard]] Row operator[](Index which) const { return row(which, which); }

 private:
  FieldArrays storage_{1, depth* Row::size, halo};
};

/// Twice -Δx G at the middle of four cells or corners. The left ones lie `left` of the pack.
template <class Row, class T>
typename Row::U doubled_drop(Row below, Row above, std::size_t node, At<T> i, Index left) {
  return (below.at(node, Row::rising, i, left) - above.at(node, Row::rising, i, left + 1)) +
         (above.at(node, Row::falling, i, left) - below.at(node, Row::falling, i, left + 1));
}

/// The sum of the four cells around a corner, or of those that many cells out from it. Opposite
/// ones are added first, so that mirrored data round alike.
template <class S>
typename S::U sum_around_corner(Fields in, typename S::At i, Index wide = 1, Index high = 1) {
  return (S::load(in, i, -wide, -high) + S::load(in, i, wide - 1, high - 1)) +
         (S::load(in, i, wide - 1, -high) + S::load(in, i, -wide, high - 1));
}

/// The fluxes at all the corners of a tile. That on a face is the average over its two corners.
template <class T, std::size_t N, std::size_t nodes>
class CornerFluxes : public DiagonalRows<T, N, nodes, tile_rows<N> + 2 * halo> {
  using Row = DiagonalRow<T, N, nodes>;

 public:
  /// F, or H Δx/Δy, on the faces of a pack in that row, or on the next ones.
  template <std::size_t axis, class Number>
  [[nodiscard]] State<Number, N> on_face(std::size_t node, At<Number> i, Index row,
                                         Index next) const {
    const auto doubled = [&](Index right, Index up) {
      const Row corners = this->row(row + up, row);
      const auto rising = i.template load<N>(corners.arrays(node, Row::rising), right);
      const auto falling = i.template load<N>(corners.arrays(node, Row::falling), right);
      return axis == 0 ? rising + falling : rising - falling;
    };
    return 0.25 *
           (axis == 0 ? doubled(next, 0) + doubled(next, 1) : doubled(0, next) + doubled(1, next));
  }

  /// The same for one field and one face.
  [[nodiscard]] double on_face(std::size_t axis, std::size_t node, std::size_t field,
                               Index face) const {
    const auto doubled = [&](Index right, Index up) {
      const Row corners = this->row(row_of(face) + up, row_of(face));
      const double falling = corners.arrays(node, Row::falling)[field][face + right];
      return corners.arrays(node, Row::rising)[field][face + right] +
             (axis == 0 ? falling : -falling);
    };
    return (doubled(0, 0) + (axis == 0 ? doubled(0, 1) : doubled(1, 0))) / 4;
  }

  /// Leaves only the flux along a wall, in one row of corners.
  void close_walls(const Sides& sides, Range columns, Index row) const {
    for (std::size_t axis = 0; axis < 2; ++axis) {
      const double sign = axis == 0 ? -1 : 1;
      sides.visit_walls(axis, {columns, {row, row + 1}}, [&](std::size_t field, Index corner) {
        for (std::size_t node = 0; node < nodes; ++node) {
          double& rising = (*this)[row].arrays(node, Row::rising)[field][corner];
          double& falling = (*this)[row].arrays(node, Row::falling)[field][corner];
          rising = (rising + sign * falling) / 2;
          falling = sign * rising;
        }
      });
    }
  }
};

}  // namespace catmood::plane
