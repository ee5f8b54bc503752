#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "catmood/core/arrays.hpp"

namespace catmood {

/// How to interpolate along an axis of `count` points: which of them a position needs, and the
/// value from those, with the position counted from the first.
struct Interpolation {
  Range (*window)(double position, Index count);
  double (*value)(std::span<const double> values, double position);
};

/// Constant beyond the ends.
extern const Interpolation linear_interpolation;
/// interpolate_eno()
extern const Interpolation eno_interpolation;

/// Takes values on a rectangle of points to another, along x and then along y. Points are numbered
/// 0, 1, 2, ..., and the positions among them ascend.
class Resampling {
 public:
  using ReadRow = std::function<std::span<const double>(Index row)>;

  Resampling(Interpolation rule, std::array<std::vector<double>, 2> positions, Box points);

  /// The points that it reads.
  [[nodiscard]] Box needed() const { return needed_; }
  /// Sets `values`, row after row. read_row gives the needed() columns, and is called once a row.
  void apply(const ReadRow& read_row, std::span<double> values) const;

 private:
  [[nodiscard]] Range window(std::size_t axis, double position) const;

  Interpolation rule_;
  std::array<std::vector<double>, 2> positions_;
  Box points_;
  Box needed_;
};

}  // namespace catmood
