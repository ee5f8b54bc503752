#include "numerics/interpolation.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace catmood {
namespace {

constexpr std::size_t eno_points = 6;
/// A centred stencil is the most accurate, so another must be this much smoother.
constexpr double centre_bias = 3;

}  // namespace

Range eno_window_at(double position, Index count) {
  const auto left = static_cast<Index>(position);
  return Range{left, left + 2}.grown(eno_points - 2).within({0, count});
}

double interpolate_eno(std::span<const double> values, double position) {
  const std::size_t count = values.size();
  std::array<double, eno_window> differences{};
  std::ranges::copy(values, differences.begin());
  // Newton's form. The stencil so far is `points` long, from `first`.
  std::size_t first = std::min(static_cast<std::size_t>(position), count - 2);
  double sum = values[first];
  double factor = position - static_cast<double>(first);
  for (std::size_t points = 1; points < std::min(eno_points, count); ++points) {
    for (std::size_t i = 0; i + points < count; ++i)
      differences[i] = differences[i + 1] - differences[i];
    bool leftwards = points > 1 && first > 0;
    if (leftwards && first + points < count) {
      const double middle = static_cast<double>(first) + static_cast<double>(points - 1) / 2;
      const double weight = position < middle ? 1 / centre_bias : centre_bias;
      leftwards = weight * std::abs(differences[first - 1]) < std::abs(differences[first]);
    }
    if (leftwards) --first;
    sum += factor * differences[first];
    const auto added = static_cast<double>(leftwards ? first : first + points);
    factor *= (position - added) / static_cast<double>(points + 1);
  }
  return sum;
}

}  // namespace catmood
