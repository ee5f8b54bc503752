#pragma once

#include <algorithm>
#include <cstddef>

#include "catmood/plane/tile.hpp"

namespace catmood::plane {

/// Where a tile lies in its patch.
struct Tile {
  /// In the numbering of the patch.
  Box place;

  /// From the numbering of the patch to that of the tile.
  [[nodiscard]] Box own_numbers(Box box) const {
    return box.moved(first_column - place.columns.begin, -place.rows.begin);
  }
  [[nodiscard]] Box cells() const { return own_numbers(place); }
  /// The patch's number of one of the tile's cells.
  [[nodiscard]] Index in_patch(const Plane& plane, Index cell) const {
    const Index row = row_of(cell);
    return (place.rows.begin + row) * plane.cells.columns.size() + place.columns.begin + cell -
           index_of(first_column, row);
  }

  /// Copies the current state into `to`, with a halo of `reach` cells.
  void load(const Patch& patch, std::size_t fields, Index reach, Fields to) const {
    const Plane& plane = *patch.plane;
    const auto take = [&](const Sheet& from) {
      copy(fields, place.grown(reach).within(from.cells), from, sheet(to));
    };
    take({plane.cells, patch.current, plane.cells.columns.size()});
    std::ranges::for_each(plane.ghosts, take);
  }
  /// Copies its own cells to the next state.
  void store(const Patch& patch, std::size_t fields, Fields from) const {
    const Box all = patch.plane->cells;
    copy(fields, place, sheet(from), {all, patch.next, all.columns.size()});
  }

 private:
  [[nodiscard]] Sheet sheet(Fields arrays) const {
    return {place, arrays.from(first_column), row_stride};
  }
  static void copy(std::size_t fields, Box cells, const Sheet& from, const Sheet& to) {
    for (std::size_t f = 0; f < fields && !cells.empty(); ++f) {
      for (Index row = cells.rows.begin; row < cells.rows.end; ++row) {
        std::copy_n(from.at(cells.columns.begin, row)[f], cells.columns.size(),
                    to.at(cells.columns.begin, row)[f]);
      }
    }
  }
};

/// Calls visit(tile) row by row, until it returns false. The tiles are of nearly equal sizes.
template <std::size_t N, class Visit>
void for_each_tile(const Plane& plane, Visit visit) {
  const auto divided_up = [](Index a, Index b) { return (a + b - 1) / b; };
  const auto [columns, rows] = plane.cells;
  const Index width =
      divided_up(columns.size(), 8 * divided_up(columns.size(), tile_columns)) * 8;
  const Index height = divided_up(rows.size(), divided_up(rows.size(), tile_rows<N>));
  for (Index row = 0; row < rows.end; row += height) {
    for (Index column = 0; column < columns.end; column += width) {
      if (!visit(Tile{plane.cells.within({{column, column + width}, {row, row + height}})})) return;
    }
  }
}

}  // namespace catmood::plane
