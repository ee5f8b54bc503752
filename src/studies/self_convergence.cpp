#include "studies/self_convergence.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include "numerics/exact_sum.hpp"
#include "numerics/interpolation.hpp"
#include "numerics/resampling.hpp"
#include "runtime/lists.hpp"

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

/// Through the eight nearest points, which shift inwards at an end. Positions lie midway between
/// two.
const Interpolation lagrange{
    [](double position, Index count) {
      const Index first =
          std::clamp<Index>(static_cast<Index>(position) + 1 - stencil / 2, 0, count - stencil);
      return Range{first, first + stencil};
    },
    [](std::span<const double> values, double position) {
      static const auto weights = mapped(std::views::iota(Index{0}, stencil), [](Index offset) {
        return weights_at(static_cast<double>(offset) + 0.5);
      });
      return std::inner_product(values.begin(), values.end(),
                                weights[static_cast<std::size_t>(position)].begin(), 0.0);
    }};

/// Where the centres of some coarse cells lie among the fine ones, along an axis.
std::vector<double> positions_of(Box cells, const Grid& coarse, const Grid& fine,
                                 std::size_t axis) {
  return mapped(std::views::iota(cells.along(axis).begin, cells.along(axis).end), [&](Index cell) {
    return centre_among(cell, coarse.along(axis).cells, fine.along(axis).cells);
  });
}

/// Collective. A fine field at those centres.
std::vector<double> resampled(const Domain& fine, std::span<const double> field, const Grid& coarse,
                              Box cells, Interpolation rule, std::array<Index, 2> periods) {
  const Box all = fine.grid().box();
  const Box points{all.columns.grown(periods[0] > 0 ? stencil : 0),
                   all.rows.grown(periods[1] > 0 ? stencil : 0)};
  const Resampling resampling(
      rule,
      {positions_of(cells, coarse, fine.grid(), 0), positions_of(cells, coarse, fine.grid(), 1)},
      points);
  const Box needed = resampling.needed();
  const std::vector<double> near = fetch_cells(fine.comm(), {fine.box(), field}, needed, periods);
  std::vector<double> values(static_cast<std::size_t>(cells.size()));
  resampling.apply(
      [&](Index row) {
        return std::span(near).subspan(
            static_cast<std::size_t>((row - needed.rows.begin) * needed.columns.size()));
      },
      values);
  return values;
}

}  // namespace

std::vector<Norms> difference_from_finer(const Domain& coarse, const Domain& fine) {
  std::vector<Norms> norms;
  for (std::size_t f = 0; f < coarse.fields(); ++f) {
    const std::vector<double> finer =
        resampled(fine, fine.field(f), coarse.grid(), coarse.box(), lagrange, fine.periods());
    NormSum sum;
    for (std::size_t cell = 0; cell < finer.size(); ++cell)
      sum.add(coarse.field(f)[cell] - finer[cell]);
    norms.push_back(sum.over_ranks(coarse.comm(), coarse.grid().cell_volume()));
  }
  return norms;
}

CoarseComparison::CoarseComparison(const Domain& fine, const Grid& coarse)
    : fine_(fine), coarse_(coarse) {
  const auto along = [&](std::size_t axis) {
    const auto first = [&](Index cell) {
      return first_from(cell, coarse.along(axis).cells, fine.grid().along(axis).cells);
    };
    return Range{first(fine.box().along(axis).begin), first(fine.box().along(axis).end)};
  };
  centres_ = {along(0), along(1)};
}

std::vector<double> CoarseComparison::differences(FieldPart coarse,
                                                  std::span<const double> fine) const {
  std::vector<double> differences = fetch_cells(fine_.comm(), coarse, centres_);
  if (coarse_.is_planar()) {
    std::ranges::transform(differences,
                           resampled(fine_, fine, coarse_, centres_, eno_interpolation, {}),
                           differences.begin(), std::minus{});
  } else {
    subtract_on_line(fine, differences);
  }
  return differences;
}

void CoarseComparison::subtract_on_line(std::span<const double> fine,
                                        std::span<double> from) const {
  const Range own = fine_.own();
  const Index cells = fine_.grid().cells;
  const Range reach = own.grown(eno_window / 2).within({0, cells});
  const auto fetch = [&](Range wanted) {
    return fetch_cells(fine_.comm(), {fine_.box(), fine}, {wanted, {0, 1}});
  };
  const auto left = fetch({reach.begin, own.begin});
  const auto right = fetch({own.end, reach.end});
  const auto value = [&](Index cell) {
    if (cell < own.begin) return left[static_cast<std::size_t>(cell - reach.begin)];
    if (cell >= own.end) return right[static_cast<std::size_t>(cell - own.end)];
    return fine[static_cast<std::size_t>(cell - own.begin)];
  };
  std::array<double, eno_window> window{};
  Index cell = centres_.columns.begin;
  for (double& difference : from) {
    const double position = centre_among(cell++, coarse_.cells, cells);
    const Range points = eno_window_at(position, cells);
    std::size_t count = 0;
    for (Index point = points.begin; point < points.end; ++point) window[count++] = value(point);
    difference -= interpolate_eno(std::span(window).first(count),
                                  position - static_cast<double>(points.begin));
  }
}

double CoarseComparison::l1_norm(std::vector<double> differences) const {
  // Their sum must be the same on any number of ranks, and ExactSum takes finite terms only.
  for (double& difference : differences)
    difference =
        std::isfinite(difference) ? std::abs(difference) : std::numeric_limits<double>::max();
  ExactSum sum;
  sum.add(differences);
  fine_.comm().reduce(sum.digits(), MPI_SUM);
  return sum.value() * coarse_.volume() / static_cast<double>(coarse_.count());
}

}  // namespace catmood
