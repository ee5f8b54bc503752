#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "catmood/plane/tile.hpp"

namespace catmood::plane {

/// Where a tile lies in its patch. What it takes are boxes in its own numbering.
template <std::size_t N>
class Tile {
 public:
  /// `place` is in the numbering of the patch.
  Tile(const Patch& patch, Box place)
      : patch_(patch),
        shift_{first_column - place.columns.begin, -place.rows.begin},
        cells_(own_numbers(place)),
        current_{own_numbers(patch.plane->cells), patch.current, patch.plane->cells.columns.size()},
        next_{current_.cells, patch.next, current_.row_stride} {}

  [[nodiscard]] Box own_numbers(Box of_patch) const { return of_patch.moved(shift_[0], shift_[1]); }
  [[nodiscard]] Box cells() const { return cells_; }
  /// The patch's number of one of the tile's cells.
  [[nodiscard]] Index in_patch(Index cell) const {
    const Index row = row_of(cell);
    return (row - shift_[1]) * current_.row_stride + cell - index_of(shift_[0], row);
  }
  /// If not null, receives the Level of each cell of the patch.
  [[nodiscard]] std::uint8_t* flags() const { return patch_.flags; }

  /// Copies from the current state and its ghost cells.
  void load(Box box, Fields to) const {
    copy(box.within(current_.cells), current_, sheet(to));
    if (box.within(current_.cells).size() == box.size()) return;
    for (Sheet ghosts : patch_.plane->ghosts) {
      ghosts.cells = own_numbers(ghosts.cells);
      copy(box.within(ghosts.cells), ghosts, sheet(to));
    }
  }
  /// Copies the tile's own cells among those to the next state.
  void store(Box box, Fields from) const { copy(box.within(cells_), sheet(from), next_); }

  /// The memory that will be loaded and stored for a row, for packs of the row `seen_from`. After
  /// the last of the `rows` come the first ones of the next tile.
  [[nodiscard]] Fields source(Range rows, Index row, Index seen_from) const {
    return of_row(current_, rows, row, seen_from);
  }
  [[nodiscard]] Fields destination(Index row, Index seen_from) const {
    return of_row(next_, cells_.rows, row, seen_from);
  }

 private:
  [[nodiscard]] Fields of_row(const Sheet& sheet, Range rows, Index row, Index seen_from) const {
    const Index column = row < rows.end ? 0 : cells_.columns.size();
    row -= row < rows.end ? 0 : rows.size();
    row = std::clamp(row, sheet.cells.rows.begin, sheet.cells.rows.end - 1);
    return sheet.at(column, row).from(-index_of(0, seen_from));
  }
  [[nodiscard]] Sheet sheet(Fields arrays) const {
    return {cells_, arrays.from(first_column), row_stride};
  }

  /// For rows this short, a call of memcpy costs more than the copy.
  void copy(Box box, const Sheet& from, const Sheet& to) const {
    const Index count = box.columns.size();
    for (Index row = box.rows.begin; row < box.rows.end && count > 0; ++row) {
      const Fields source = from.at(box.columns.begin, row);
      const Fields target = to.at(box.columns.begin, row);
      const auto copy_at = [&]<class T>(At<T> i) { i.store(target, i.template load<N>(source)); };
      if (count < Pack::width) {
        for (Index n = 0; n < count; ++n) copy_at(At<Simd<double>>{n, {}});
      } else {
        for (Index n = 0; n < count - Pack::width; n += Pack::width) copy_at(At<Pack>{n, {}});
        copy_at(At<Pack>{count - Pack::width, {}});
      }
    }
  }

  const Patch& patch_;
  /// From the patch's columns and rows to its own.
  std::array<Index, 2> shift_;
  Box cells_;
  Sheet current_;
  Sheet next_;
};

/// Calls visit(tile) row by row, until it returns false. The tiles are of nearly equal sizes.
template <std::size_t N, class Visit>
void for_each_tile(const Patch& patch, Visit visit) {
  const Plane& plane = *patch.plane;
  const auto divided_up = [](Index a, Index b) { return (a + b - 1) / b; };
  const auto [columns, rows] = plane.cells;
  const Index width = divided_up(columns.size(), 8 * divided_up(columns.size(), tile_columns)) * 8;
  const Index height = divided_up(rows.size(), divided_up(rows.size(), tile_rows<N>));
  for (Index row = 0; row < rows.end; row += height) {
    for (Index column = 0; column < columns.end; column += width) {
      if (!visit(
              Tile<N>(patch, plane.cells.within({{column, column + width}, {row, row + height}}))))
        return;
    }
  }
}

}  // namespace catmood::plane
