#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "catmood/plane/tile.hpp"

namespace catmood::plane {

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

}  // namespace catmood::plane
