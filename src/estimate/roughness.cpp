#include "estimate/roughness.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "studies/fetch_cells.hpp"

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

/// Adds the variation, the roughness and the size of all values but the first `reach`.
void add_sums(std::span<const double> u, std::array<double, 3>& sums) {
  for (std::size_t i = reach; i < u.size(); ++i) {
    sums[0] += std::abs(u[i] - u[i - 1]);
    sums[1] += std::abs(u[i] + u[i - 6] - 6 * (u[i - 1] + u[i - 5]) + 15 * (u[i - 2] + u[i - 4]) -
                        20 * u[i - 3]);
    sums[2] += std::abs(u[i]);
  }
}

}  // namespace

std::vector<double> jump_heights(const Domain& domain, bool periodic, bool expected) {
  const double least_part = expected ? smeared_part : sharp_part;
  const Range own = domain.own();
  const Index cells = domain.grid().cells;
  const Range seam{periodic ? own.begin - reach : std::max<Index>(own.begin - reach, 0),
                   std::min(own.begin + reach, own.end)};
  std::vector<double> heights;
  for (std::size_t f = 0; f < domain.fields(); ++f) {
    std::array<double, 3> sums{};
    add_sums(fetch_cells(domain.comm(), {own, domain.field(f)}, seam, periodic ? cells : 0), sums);
    add_sums(domain.field(f), sums);
    domain.comm().reduce(sums, MPI_SUM);
    const double height = sums[1] / gain;
    heights.push_back(height > std::max(least_part * sums[0], noise_level * sums[2]) ? height : 0);
  }
  return heights;
}

}  // namespace catmood
