#pragma once

#include <cstddef>
#include <type_traits>

#include "catmood/stepping/tile.hpp"

// A tile is a rectangle that has been copied into arrays of a fixed shape, with a halo. Its cells
// are numbered row by row, so the sweeps of one dimension serve for its rows.

namespace catmood::plane {

constexpr Index halo = 8;
static_assert(longest_reach <= halo);
constexpr Index tile_columns = 112;
template <std::size_t N>
constexpr Index tile_rows = N <= most_unrolled ? 64 : 16;
/// With room for the last pack of a row to spill.
constexpr Index row_stride = tile_columns + 3 * halo;
/// Of a tile's own cells. The longest sweeps of a step then begin on whole packs.
constexpr Index first_column = 4;

constexpr Index index_of(Index column, Index row) { return row * row_stride + column; }
constexpr Index row_of(Index index) {
  return (index - index_of(first_column - halo, -halo)) / row_stride - halo;
}
inline Range in_row(Range columns, Index row) { return columns.moved(row * row_stride); }

/// From a cell to the next along an axis.
constexpr Index stride_of(std::size_t axis) { return axis == 0 ? 1 : row_stride; }
template <std::size_t axis, class T>
At<T, stride_of(axis)> along(At<T> i) {
  return i.template with_stride<stride_of(axis)>();
}
/// Calls visit(axis) for x and for y, as constants.
template <class Visit>
void for_each_axis(Visit visit) {
  visit(std::integral_constant<std::size_t, 0>{});
  visit(std::integral_constant<std::size_t, 1>{});
}

/// `count` arrays for the tiles of a model with N fields.
template <std::size_t N>
FieldArrays work_arrays(std::size_t count = N) {
  return {count, (tile_rows<N> + halo + 1) * row_stride, (halo + 1) * row_stride};
}

}  // namespace catmood::plane
