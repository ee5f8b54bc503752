#include "tables/plane_source.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "catmood/errors.hpp"
#include "numerics/resampling.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

std::string require_result(const std::string& path) {
  if (access(path.c_str(), R_OK) != 0 || ResultReader::is_hdf5(path)) return path;
  throw InputError(fmt::format(
      "{} is not an HDF5 result, and two dimensions lack tables of initial data.\nGive formulas, "
      "or arrays from Python.",
      path));
}

Grid axis_of(const ResultReader& result, const std::string& name, std::int64_t count,
             const std::string& path) {
  std::vector<double> centres(static_cast<std::size_t>(count));
  result.read_axis(name, 0, centres);
  const double width = (centres.back() - centres[0]) / static_cast<double>(count - 1);
  const Grid axis{count, result.end_near(name + "_min", centres[0] - width / 2, width),
                  result.end_near(name + "_max", centres.back() + width / 2, width)};
  for (std::int64_t i = 0; i < count; ++i) {
    if (!(std::abs(centres[static_cast<std::size_t>(i)] - axis.centre(i)) < 0.3 * width))
      throw InputError(fmt::format("{} is damaged: its /{} is not a uniform grid", path, name));
  }
  return axis;
}

}  // namespace

PlaneSource::PlaneSource(const std::string& path, const std::vector<std::string>& wanted,
                         std::optional<std::int64_t> snapshot)
    : result_(require_result(path)), snapshot_(snapshot.value_or(result_.snapshots() - 1)) {
  if (result_.cells_y() == 0)
    throw InputError(fmt::format("{} has one dimension, and the model has two", path));
  std::ranges::copy_if(wanted, std::back_inserter(names_),
                       [&](const std::string& name) { return result_.has(name); });
  const Grid x = axis_of(result_, "x", result_.cells(), path);
  const Grid y = axis_of(result_, "y", result_.cells_y(), path);
  grid_ = {x.cells, x.x_min, x.x_max, y.cells, y.x_min, y.x_max};
}

bool PlaneSource::lies_on(const Grid& other) const {
  const auto agree = [&](std::size_t axis) {
    const Grid a = grid_.along(axis);
    const Grid b = other.along(axis);
    return a.cells == b.cells &&
           std::max(std::abs(a.x_min - b.x_min), std::abs(a.x_max - b.x_max)) <= 0.01 * b.dx();
  };
  return agree(0) && agree(1);
}

void PlaneSource::read(const std::string& dataset, const Grid& to, Box cells, bool coarser,
                       std::span<double> values) const {
  if (lies_on(to)) {
    result_.read(dataset, snapshot_, cells, values);
    return;
  }
  std::array<std::vector<double>, 2> positions;
  for (std::size_t axis = 0; axis < 2; ++axis) {
    const Grid from = grid_.along(axis);
    for (Index cell = cells.along(axis).begin; cell < cells.along(axis).end; ++cell)
      positions[axis].push_back((to.along(axis).centre(cell) - from.centre(0)) / from.dx());
  }
  const Resampling resampling(coarser ? eno_interpolation : linear_interpolation, positions,
                              grid_.box());
  const Range columns = resampling.needed().columns;
  std::vector<double> row(static_cast<std::size_t>(columns.size()));
  resampling.apply(
      [&](Index which) {
        result_.read(dataset, snapshot_, Box{columns, {which, which + 1}}, row);
        return std::span(row);
      },
      values);
}

}  // namespace catmood
