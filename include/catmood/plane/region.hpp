#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "catmood/plane/tile.hpp"

namespace catmood::plane {

/// Any set of a tile's cells or faces, as one bit each.
class Region {
  using Bits = __uint128_t;
  static_assert(tile_columns + 2 * halo <= 8 * sizeof(Bits));
  static constexpr Index lowest_column = first_column - halo;

 public:
  Region() = default;
  explicit Region(Box box) : rows_(box.rows) {
    for (Index row = rows_.begin; row < rows_.end; ++row) bits(row) = bits_of(box.columns);
  }

  /// The live lanes that are `chosen`. Rows must come in ascending order.
  template <class T>
  void add(At<T> i, typename T::Mask chosen) {
    const unsigned lanes = T::lanes_where(chosen && i.live());
    if (lanes == 0) return;
    const Index row = row_of(i.first);
    bits(row) |= Bits{lanes} << (i.first - index_of(lowest_column, row));
    rows_ = {empty() ? row : rows_.begin, row + 1};
  }

  [[nodiscard]] bool empty() const { return rows_.size() <= 0; }

  /// With so many cells more before and after each, along an axis.
  [[nodiscard]] Region grown(std::size_t axis, Index before, Index after) const {
    if (empty()) return {};
    Region wider;
    wider.rows_ = axis == 0 ? rows_ : Range{rows_.begin - before, rows_.end + after};
    for (Index row = rows_.begin; row < rows_.end; ++row) {
      for (Index by = -before; by <= after; ++by) {
        if (axis == 1)
          wider.bits(row + by) |= bits(row);
        else
          wider.bits(row) |= by < 0 ? bits(row) >> -by : bits(row) << by;
      }
    }
    return wider;
  }
  /// The faces of these cells that are normal to an axis, and the way back.
  [[nodiscard]] Region faces(std::size_t axis) const { return grown(axis, 0, 1); }
  [[nodiscard]] Region cells_beside(std::size_t axis) const { return grown(axis, 1, 0); }
  /// With the cells that share a face with one of these.
  [[nodiscard]] Region with_neighbours() const { return grown(0, 1, 1) | grown(1, 1, 1); }

  [[nodiscard]] Region within(Box box) const {
    Region part;
    const Range rows = rows_.within(box.rows);
    for (Index row = rows.begin; row < rows.end; ++row) {
      part.bits(row) = bits(row) & bits_of(box.columns);
      if (part.bits(row) != 0) part.rows_ = {part.empty() ? row : part.rows_.begin, row + 1};
    }
    return part;
  }
  friend Region operator|(Region a, const Region& b) {
    if (a.empty() || b.empty()) return a.empty() ? b : a;
    for (Index row = b.rows_.begin; row < b.rows_.end; ++row) a.bits(row) |= b.bits(row);
    a.rows_ = {std::min(a.rows_.begin, b.rows_.begin), std::max(a.rows_.end, b.rows_.end)};
    return a;
  }

  /// Calls visit(range) for each run of neighbours in a row, in ascending order.
  template <class Visit>
  void for_each_run(Visit visit) const {
    for (Index row = rows_.begin; row < rows_.end; ++row) {
      // A run begins and ends where a bit differs from the one before.
      for (Bits edges = bits(row) ^ bits(row) << 1; edges != 0;) {
        const Index begin = take_lowest(edges);
        visit(Range{begin, take_lowest(edges)}.moved(index_of(lowest_column, row)));
      }
    }
  }

 private:
  static Bits bits_of(Range columns) {
    return ((Bits{1} << columns.size()) - 1) << (columns.begin - lowest_column);
  }
  static Index take_lowest(Bits& set) {
    const auto low = static_cast<std::uint64_t>(set);
    const auto high = static_cast<std::uint64_t>(set >> 64);
    set &= set - 1;
    return low != 0 ? std::countr_zero(low) : 64 + std::countr_zero(high);
  }
  Bits& bits(Index row) { return bits_[static_cast<std::size_t>(row + halo)]; }
  [[nodiscard]] Bits bits(Index row) const { return bits_[static_cast<std::size_t>(row + halo)]; }

  std::array<Bits, tile_rows<1> + 2 * halo> bits_{};
  /// All other rows are empty.
  Range rows_;
};

/// As the sweep of a range. A run starts its own pack, so rubbish lands only to the right of it.
template <class T, class Body>
[[CATMOOD_FLATTEN, gnu::noinline]] void sweep(const Region& region, const Body& captured) {
  const Body body = captured;
  region.for_each_run([&](Range run) {
    for (Index first = run.begin; first < run.end; first += T::width) body(At<T>{first, run});
  });
}

/// The same for the cells of one row, inlined in the caller.
template <class T, class Body>
void sweep(Range columns, Index row, const Body& body) {
  const Range range = in_row(columns, row);
  for (Index first = range.begin & -Index{T::width}; first < range.end; first += T::width)
    body(At<T>{first, range});
}

}  // namespace catmood::plane
