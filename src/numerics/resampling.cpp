#include "numerics/resampling.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "numerics/interpolation.hpp"

namespace catmood {

const Interpolation linear_interpolation{
    [](double position, Index count) {
      const Index left = std::clamp<Index>(static_cast<Index>(position), 0, count - 2);
      return Range{left, left + 2};
    },
    [](std::span<const double> values, double position) {
      return std::lerp(values[0], values[1], std::clamp(position, 0.0, 1.0));
    }};
const Interpolation eno_interpolation{eno_window_at, interpolate_eno};

Resampling::Resampling(Interpolation rule, std::array<std::vector<double>, 2> positions, Box points)
    : rule_(rule), positions_(std::move(positions)), points_(points) {
  if (positions_[0].empty() || positions_[1].empty()) return;
  const auto along = [&](std::size_t axis) {
    return Range{window(axis, positions_[axis].front()).begin,
                 window(axis, positions_[axis].back()).end};
  };
  needed_ = {along(0), along(1)};
}

Range Resampling::window(std::size_t axis, double position) const {
  const Range all = points_.along(axis);
  if (all.size() == 1) return all;
  return rule_.window(position - static_cast<double>(all.begin), all.size()).moved(all.begin);
}

void Resampling::apply(const ReadRow& read_row, std::span<double> values) const {
  if (needed_.empty()) return;
  // The rows of the present window, already interpolated along x.
  std::map<Index, std::vector<double>> rows;
  std::vector<const double*> used;
  std::vector<double> column;
  auto value = values.begin();
  for (const double y : positions_[1]) {
    const Range window_y = window(1, y);
    rows.erase(rows.begin(), rows.lower_bound(window_y.begin));
    used.clear();
    for (Index row = window_y.begin; row < window_y.end; ++row) {
      std::vector<double>& along_x = rows[row];
      if (along_x.empty()) {
        const double* const points = read_row(row).data();
        for (const double x : positions_[0]) {
          const Range near = window(0, x);
          along_x.push_back(rule_.value({points + (near.begin - needed_.columns.begin),
                                         static_cast<std::size_t>(near.size())},
                                        x - static_cast<double>(near.begin)));
        }
      }
      used.push_back(along_x.data());
    }
    column.resize(used.size());
    for (std::size_t i = 0; i < positions_[0].size(); ++i) {
      std::ranges::transform(used, column.begin(), [&](const double* row) { return row[i]; });
      *value++ = column.size() == 1 ? column[0]
                                    : rule_.value(column, y - static_cast<double>(window_y.begin));
    }
  }
}

}  // namespace catmood
