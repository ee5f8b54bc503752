#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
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

/// The physical boundaries as a tile sees them.
struct Sides {
  std::array<Boundary, 4> kinds;
  /// The whole grid, in the tile's numbering.
  Box grid;
  const std::array<std::vector<std::size_t>, 2>* sealed_fields;

  /// The column or the row of a side's faces.
  [[nodiscard]] Index line(std::size_t side) const {
    return side % 2 == 0 ? grid.along(side / 2).begin : grid.along(side / 2).end;
  }
  /// The part of `cells` that is not boundary data.
  [[nodiscard]] Box unknown(Box cells) const {
    const auto end = [&](std::size_t side, Index own) {
      return has_state(kinds[side]) ? line(side) : own;
    };
    return cells.within({{end(0, cells.columns.begin), end(1, cells.columns.end)},
                         {end(2, cells.rows.begin), end(3, cells.rows.end)}});
  }

  /// Calls visit(field, index) wherever a wall that is normal to that axis must stop a flux, among
  /// these faces or corners. Mirrored ghosts alone would leak where the source has a direction.
  template <class Visit>
  void visit_walls(std::size_t axis, Box places, Visit visit) const {
    for (const std::size_t side : {2 * axis, 2 * axis + 1}) {
      if (kinds[side] != Boundary::reflect || !places.along(axis).contains(line(side))) continue;
      const Range wall = places.along(1 - axis);
      for (const std::size_t field : (*sealed_fields)[axis]) {
        for (Index n = wall.begin; n < wall.end; ++n)
          visit(field, axis == 0 ? index_of(line(side), n) : index_of(n, line(side)));
      }
    }
  }
  void close_walls(std::size_t axis, Box faces, Fields flux) const {
    visit_walls(axis, faces, [&](std::size_t field, Index face) { flux[field][face] = 0; });
  }
};

/// What a scheme is to do: advance `cells` of `in` into `out`. It may read as far beyond them as
/// its method reaches, and write rubbish beside them.
struct TileJob {
  Fields in;
  Fields out;
  Box cells;
  Sides sides;
  /// Where the speed of each new state goes.
  double* speeds;
  /// If not null, receives the Level of each cell, in rows that lie `patch_columns` apart.
  std::uint8_t* flags;
  Index patch_columns;
  /// Memory that will be needed soon, in such rows: the next tile's input, and this one's result.
  Fields next_input;
  Fields destination;

  /// For a sweep over that row, in the numbering of the tile.
  [[nodiscard]] Fields patch_row(Fields fields, Index row) const {
    const Index own = std::clamp<Index>(row, 0, cells.rows.end - 1);
    return fields.from(own * patch_columns - index_of(first_column, row));
  }
};

template <Model M>
struct StepConstants;

/// One step on one tile.
template <Model M>
class TileScheme {
 public:
  virtual ~TileScheme() = default;
  virtual TileResult advance(const StepConstants<M>& constants, const TileJob& job) = 0;
  /// What the last step carried through a face, per unit of time: F, or along y Δx / Δy times H.
  [[nodiscard]] virtual double flux(std::size_t axis, std::size_t field, Index face) const = 0;
};

}  // namespace catmood::plane
