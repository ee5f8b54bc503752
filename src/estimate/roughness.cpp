#include "estimate/roughness.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace catmood {
namespace {

/// Roughness is the sum of the sizes of the sixth differences: 32 times the height of a step.
constexpr Index reach = 6;
constexpr double gain = 32;
/// The least height that counts, over the total variation. A sine wave of seven cells has it.
constexpr double sharp_part = 0.02;
/// The same where jumps are expected. One that is spread over eight cells has it.
constexpr double smeared_part = 0.008;
constexpr double noise_level = 1e-13;

/// Adds the variation, the roughness and the size of all values but the first `reach` along an
/// axis.
void add_sums(std::span<const double> values, Box box, std::size_t axis,
              std::array<double, 3>& sums) {
  const Index width = box.columns.size();
  const Index stride = axis == 0 ? 1 : width;
  for (Index row = axis == 0 ? 0 : reach; row < box.rows.size(); ++row) {
    for (Index column = axis == 0 ? reach : 0; column < width; ++column) {
      const auto u = [&](Index back) {
        return values[static_cast<std::size_t>(row * width + column - back * stride)];
      };
      sums[0] += std::abs(u(0) - u(1));
      sums[1] += std::abs(u(0) + u(6) - 6 * (u(1) + u(5)) + 15 * (u(2) + u(4)) - 20 * u(3));
      sums[2] += std::abs(u(0));
    }
  }
}

/// The cells on both sides of this rank's first face along an axis.
Box seam_of(const Domain& domain, std::size_t axis) {
  Box seam = domain.box();
  Range& own = axis == 0 ? seam.columns : seam.rows;
  const Index period = domain.periods()[axis];
  own = {std::max(own.begin - reach, -period), std::min(own.begin + reach, own.end)};
  return seam;
}

}  // namespace

std::vector<double> jump_heights(const Domain& domain, bool expected) {
  const double least_part = expected ? smeared_part : sharp_part;
  std::vector<double> heights;
  for (std::size_t f = 0; f < domain.fields(); ++f) {
    std::array<double, 3> sums{};
    for (std::size_t axis = 0; axis < domain.grid().dimensions(); ++axis) {
      const Box seam = seam_of(domain, axis);
      add_sums(fetch_cells(domain.comm(), domain.part(f), seam, domain.periods()), seam, axis,
               sums);
      add_sums(domain.field(f), domain.box(), axis, sums);
    }
    domain.comm().reduce(sums, MPI_SUM);
    const double height = sums[1] / gain;
    heights.push_back(height > std::max(least_part * sums[0], noise_level * sums[2]) ? height : 0);
  }
  return heights;
}

}  // namespace catmood
