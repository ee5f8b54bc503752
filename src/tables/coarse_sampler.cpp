#include "tables/coarse_sampler.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace catmood {
namespace {

/// A depth, a density or an ε must keep its sign, and ε may be infinite.
double sign_preserving_value(std::span<const double> window, double position) {
  const double value = interpolate_eno(window, position);
  const auto left = std::min(static_cast<std::size_t>(position), window.size() - 2);
  const double a = window[left];
  const double b = window[left + 1];
  const bool changes_sign = (a >= 0 && b >= 0 && value <= 0) || (a <= 0 && b <= 0 && value >= 0);
  if (std::isfinite(value) && !changes_sign) return value;
  return std::isfinite(a + b) ? std::lerp(a, b, position - static_cast<double>(left)) : a;
}

}  // namespace

CoarseSampler::CoarseSampler(const Grid& fine, const Grid& coarse, Range own, Visit visit)
    : fine_(fine),
      coarse_(coarse),
      first_cell_(own.begin),
      waiting_(own),
      visit_(std::move(visit)) {}

Range CoarseSampler::window_of(Index cell) const {
  return eno_window_at(centre_among(cell, coarse_.cells, fine_.cells), fine_.cells);
}

void CoarseSampler::add(double x, std::span<const double> values) {
  const Index row = std::llround((x - fine_.centre(0)) / fine_.dx());
  rows_[static_cast<std::size_t>(row) % eno_window].assign(values.begin(), values.end());
  const std::optional<Index> before = std::exchange(last_row_, row);
  if (!before) return;
  values_.resize(values.size());
  if (row > *before) {
    while (waiting_.size() > 0 && window_of(waiting_.begin).end <= row + 1)
      sample(waiting_.begin++);
  } else {
    while (waiting_.size() > 0 && window_of(waiting_.end - 1).begin >= row) sample(--waiting_.end);
  }
}

void CoarseSampler::sample(Index cell) {
  const Range rows = window_of(cell);
  const double position =
      centre_among(cell, coarse_.cells, fine_.cells) - static_cast<double>(rows.begin);
  std::array<double, eno_window> room{};
  const std::span window = std::span(room).first(static_cast<std::size_t>(rows.size()));
  for (std::size_t c = 0; c < values_.size(); ++c) {
    for (std::size_t i = 0; i < window.size(); ++i)
      window[i] = rows_[(static_cast<std::size_t>(rows.begin) + i) % eno_window][c];
    values_[c] = sign_preserving_value(window, position);
  }
  visit_(cell - first_cell_, values_);
}

}  // namespace catmood
