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

/// Fields whose stride the compiler knows, so that one register addresses them all.
struct TileFields {
  static constexpr Index ghosts = (halo + 1) * row_stride;
  static constexpr Index cells = tile_rows<1> * row_stride + ghosts;
  static constexpr Index stride = FieldArrays::stride_for(cells, ghosts);
  double* origin;

  // NOLINTNEXTLINE(google-explicit-constructor): the formulas of one dimension take Fields
  operator Fields() const { return {origin, stride}; }
  double* operator[](std::size_t field) const { return Fields(*this)[field]; }
  [[nodiscard]] TileFields from_field(std::size_t field) const { return {(*this)[field]}; }
};

/// Owns `count` of them.
class TileArrays {
 public:
  explicit TileArrays(std::size_t count) : arrays_(count, TileFields::cells, TileFields::ghosts) {}
  [[nodiscard]] TileFields view() const { return {arrays_.view().origin}; }

 private:
  FieldArrays arrays_;
};

}  // namespace catmood::plane
