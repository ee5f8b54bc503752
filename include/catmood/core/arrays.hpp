#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <memory>
#include <new>

namespace catmood {

using Index = std::ptrdiff_t;

/// The cells or faces begin, ..., end - 1. Face i is the left face of cell i.
struct Range {
  Index begin = 0;
  Index end = 0;

  [[nodiscard]] Index size() const { return end - begin; }
  [[nodiscard]] bool contains(Index i) const { return begin <= i && i < end; }
  [[nodiscard]] Range grown(Index by) const { return {begin - by, end + by}; }
  [[nodiscard]] Range moved(Index by) const { return {begin + by, end + by}; }
  [[nodiscard]] Range faces() const { return {begin, end + 1}; }
  [[nodiscard]] Range within(Range other) const {
    return {std::max(begin, other.begin), std::min(end, other.end)};
  }
};

/// A rectangle of cells. An axis is 0 for x, along which the columns count, and 1 for y.
struct Box {
  Range columns;
  Range rows;

  [[nodiscard]] Range along(std::size_t axis) const { return axis == 0 ? columns : rows; }
  [[nodiscard]] bool empty() const { return columns.size() <= 0 || rows.size() <= 0; }
  [[nodiscard]] Index size() const { return empty() ? 0 : columns.size() * rows.size(); }
  [[nodiscard]] Box grown(Index by) const { return {columns.grown(by), rows.grown(by)}; }
  /// The faces that are normal to an axis.
  [[nodiscard]] Box faces(std::size_t axis) const {
    return axis == 0 ? Box{columns.faces(), rows} : Box{columns, rows.faces()};
  }
  [[nodiscard]] Box within(Box other) const {
    return {columns.within(other.columns), rows.within(other.rows)};
  }
  [[nodiscard]] Box moved(Index right, Index up) const {
    return {columns.moved(right), rows.moved(up)};
  }
};

/// A view of one array a field. Negative indices are ghost cells.
struct Fields {
  double* origin = nullptr;
  Index stride = 0;

  double* operator[](std::size_t field) const {
    return origin + static_cast<Index>(field) * stride;
  }
  [[nodiscard]] Fields from(Index cell) const { return {origin + cell, stride}; }
  /// The same for arrays that may be absent.
  [[nodiscard]] Fields from_if_any(Index cell) const {
    return origin == nullptr ? *this : from(cell);
  }
  [[nodiscard]] Fields from_field(std::size_t field) const { return {(*this)[field], stride}; }
};

/// Owns zeroed arrays for Fields. Cell 0 starts a cache line, and whole packs may be read and
/// written across the ends of the ghost cells.
class FieldArrays {
 public:
  FieldArrays() = default;
  FieldArrays(std::size_t fields, Index cells, Index ghosts) {
    const Index stride = stride_for(cells, ghosts);
    const std::size_t count = fields * static_cast<std::size_t>(stride) + line;
    // calloc leaves pages untouched until they are used.
    storage_.reset(static_cast<double*>(std::calloc(count, sizeof(double))));
    if (!storage_) throw std::bad_alloc();
    void* start = storage_.get();
    std::size_t space = count * sizeof(double);
    std::align(line * sizeof(double), sizeof(double), start, space);
    view_ = {static_cast<double*>(start) + margin_for(ghosts), stride};
  }

  [[nodiscard]] Fields view() const { return view_; }

  static constexpr Index stride_for(Index cells, Index ghosts) {
    // Arrays a multiple of 4 KiB apart would compete for the same cache sets.
    Index stride = whole_lines(cells) + 2 * margin_for(ghosts);
    while (stride % page != 9 * line) stride += line;
    return stride;
  }

 private:
  static constexpr Index line = 8;
  static constexpr Index page = 512;
  static constexpr Index whole_lines(Index cells) { return (cells + line - 1) / line * line; }
  static constexpr Index margin_for(Index ghosts) { return whole_lines(ghosts) + 2 * line; }

  struct Free {
    void operator()(double* pointer) const { std::free(pointer); }
  };
  std::unique_ptr<double, Free> storage_;
  Fields view_;
};

}  // namespace catmood
