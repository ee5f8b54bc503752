#include "studies/self_convergence.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include "numerics/exact_sum.hpp"
#include "numerics/interpolation.hpp"

namespace catmood {
namespace {

constexpr Index stencil = 8;

/// Lagrange weights of the points 0, ..., 7 at `position`.
std::array<double, stencil> weights_at(double position) {
  std::array<double, stencil> weights{};
  for (int j = 0; j < stencil; ++j) {
    double weight = 1;
    for (int k = 0; k < stencil; ++k) weight *= k == j ? 1 : (position - k) / (j - k);
    weights[static_cast<std::size_t>(j)] = weight;
  }
  return weights;
}

/// The first coarse cell whose centre is not left of that fine one's.
Index first_from(Index fine_cell, Index coarse_cells, Index fine_cells) {
  const double ratio = static_cast<double>(fine_cells) / static_cast<double>(coarse_cells);
  Index cell = std::max<Index>(0, static_cast<Index>(static_cast<double>(fine_cell) / ratio) - 1);
  while (cell < coarse_cells &&
         centre_among(cell, coarse_cells, fine_cells) < static_cast<double>(fine_cell))
    ++cell;
  return cell;
}

}  // namespace

std::vector<Norms> difference_from_finer(const Domain& coarse, const Domain& fine, bool periodic) {
  // At a physical end the stencil shifts inwards.
  const auto first_point = [&](Index cell) {
    const Index centred = 2 * cell + 1 - stencil / 2;
    return periodic ? centred : std::clamp<Index>(centred, 0, fine.grid().cells - stencil);
  };
  std::array<std::array<double, stencil>, stencil> weights{};
  for (std::size_t offset = 0; offset < weights.size(); ++offset)
    weights[offset] = weights_at(static_cast<double>(offset) + 0.5);

  const Range own = coarse.own();
  const Range needed{first_point(own.begin), first_point(own.end - 1) + stencil};
  std::vector<Norms> norms;
  for (std::size_t f = 0; f < coarse.fields(); ++f) {
    const std::vector<double> values = fetch_cells(fine.comm(), {fine.own(), fine.field(f)}, needed,
                                                   periodic ? fine.grid().cells : 0);
    NormSum sum;
    for (Index cell = own.begin; cell < own.end; ++cell) {
      const auto& weight = weights[static_cast<std::size_t>(2 * cell - first_point(cell))];
      const double finer = std::inner_product(
          weight.begin(), weight.end(), values.data() + (first_point(cell) - needed.begin), 0.0);
      sum.add(coarse.patch().current[f][cell - own.begin] - finer);
    }
    norms.push_back(sum.over_ranks(coarse.comm(), coarse.grid().dx()));
  }
  return norms;
}

CoarseComparison::CoarseComparison(const Domain& fine, Index coarse_cells)
    : fine_(fine),
      coarse_cells_(coarse_cells),
      centres_{first_from(fine.own().begin, coarse_cells, fine.grid().cells),
               first_from(fine.own().end, coarse_cells, fine.grid().cells)} {}

std::vector<double> CoarseComparison::differences(FieldPart coarse,
                                                  std::span<const double> fine) const {
  const Range own = fine_.own();
  const Index cells = fine_.grid().cells;
  const Range reach = own.grown(eno_window / 2).within({0, cells});
  const auto left = fetch_cells(fine_.comm(), {own, fine}, {reach.begin, own.begin});
  const auto right = fetch_cells(fine_.comm(), {own, fine}, {own.end, reach.end});
  const auto value = [&](Index cell) {
    if (cell < own.begin) return left[static_cast<std::size_t>(cell - reach.begin)];
    if (cell >= own.end) return right[static_cast<std::size_t>(cell - own.end)];
    return fine[static_cast<std::size_t>(cell - own.begin)];
  };
  std::vector<double> differences = fetch_cells(fine_.comm(), coarse, centres_);
  std::array<double, eno_window> window{};
  Index cell = centres_.begin;
  for (double& difference : differences) {
    const double position = centre_among(cell++, coarse_cells_, cells);
    const Range points = eno_window_at(position, cells);
    std::size_t count = 0;
    for (Index point = points.begin; point < points.end; ++point) window[count++] = value(point);
    difference -= interpolate_eno(std::span(window).first(count),
                                  position - static_cast<double>(points.begin));
  }
  return differences;
}

double CoarseComparison::l1_norm(std::vector<double> differences) const {
  // Their sum must be the same on any number of ranks, and ExactSum takes finite terms only.
  for (double& difference : differences)
    difference =
        std::isfinite(difference) ? std::abs(difference) : std::numeric_limits<double>::max();
  ExactSum sum;
  sum.add(differences);
  fine_.comm().reduce(sum.digits(), MPI_SUM);
  return sum.value() * fine_.grid().length() / static_cast<double>(coarse_cells_);
}

}  // namespace catmood
