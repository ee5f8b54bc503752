#include <fmt/format.h>
#include <petscsys.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "grid/decomposition.hpp"
#include "settings/sections/sections.hpp"

namespace catmood {
namespace {

constexpr double most_cells = 0x1p48;
constexpr double most_cells_a_side = 0x1p24;

void check_cell_limits(const Option& option, double cells, const Settings& settings, int ranks) {
  if (cells > most_cells)
    throw option.error("{} cells are past the limit of {}", cells, most_cells);
  // PETSc numbers each field of each cell.
  const double limit = std::floor(static_cast<double>(std::numeric_limits<PetscInt>::max()) /
                                  static_cast<double>(settings.model.type.fields.size()));
  if (settings.method.scheme == Scheme::petsc_ts && cells > limit) {
    throw option.error(
        "{} cells are past the limit of {} for petsc-ts with {}-bit indices.\nUse another -scheme, "
        "or build against a PETSc with 64-bit indices.",
        cells, limit, 8 * sizeof(PetscInt));
  }
  if (cells < static_cast<double>(least_cells_a_rank * ranks)) {
    throw option.error(
        "each rank needs at least {} cells, so {} rank(s) need {}.\nUse more cells or fewer ranks.",
        least_cells_a_rank, ranks, least_cells_a_rank * ranks);
  }
}

void check_share(const Option& option, const Grid& grid, int ranks) {
  if (std::ceil(static_cast<double>(grid.count()) / ranks) <= std::numeric_limits<int>::max())
    return;
  throw option.error(
      "the limit is {} cells a rank.\nUse more ranks. A dry run takes their number from "
      "-dry_run_ranks.",
      std::numeric_limits<int>::max());
}

void check_extent(const Grid& axis, const char* name) {
  if (!(axis.length() > 0 && std::isfinite(axis.length()))) {
    throw InputError(fmt::format("-{0}_max {1} must lie above -{0}_min {2}, by a finite length",
                                 name, axis.x_max, axis.x_min));
  }
  const double rounding =
      std::numeric_limits<double>::epsilon() * std::max(std::abs(axis.x_min), std::abs(axis.x_max));
  if (axis.dx() < std::max(4 * rounding, 1e-290)) {
    throw InputError(
        fmt::format("{1} cells of width {2:.3g} cannot be told apart between -{0}_min {3} and "
                    "-{0}_max {4}.\nShift or scale the domain.",
                    name, axis.cells, axis.dx(), axis.x_min, axis.x_max));
  }
}

/// Adds the axis y. `doublings` are those of -da_refine.
void read_rows(OptionReader& reader, const Option& columns, int doublings, Grid& grid) {
  const auto check_side = [](const Option& option, double cells, const char* name) {
    if (cells >= least_cells_a_rank && cells <= most_cells_a_side) return;
    throw option.error("that makes {} cells along {}, and two dimensions take {} to {}", cells,
                       name, least_cells_a_rank, most_cells_a_side);
  };
  grid.y_min = reader.real("y_min");
  grid.y_max = reader.real("y_max");
  check_extent({1, grid.y_min, grid.y_max}, "y");
  const Option* const given = reader.take_one_of({"cells_y", "da_grid_y"});
  double rows = std::max<double>(
      std::round((grid.y_max - grid.y_min) / std::ldexp(grid.dx(), doublings)), least_cells_a_rank);
  if (given != nullptr) rows = static_cast<double>(integer_of(*given, 1, most_steps));
  rows = std::ldexp(rows, doublings);
  check_side(columns, static_cast<double>(grid.cells), "x");
  check_side(given != nullptr ? *given : columns, rows, "y");
  reader.resolved["cells_y"] = grid.cells_y = static_cast<std::int64_t>(rows);
  check_extent(grid.along(1), "y");
}

RankGrid read_wished_ranks(OptionReader& reader, const Grid& grid, int ranks) {
  RankGrid wish{};
  for (std::size_t axis = 0; axis < 2; ++axis) {
    if (const Option* option = reader.take(axis == 0 ? "da_processors_x" : "da_processors_y"))
      wish[axis] = static_cast<int>(integer_of(*option, 1, ranks));
  }
  if (!arrange_ranks(grid, ranks, wish)) {
    throw InputError(fmt::format(
        "{} cells cannot be divided among {} rank(s){}: the ranks form a rectangle, and each needs "
        "at least {} cells along each axis.\nUse more cells or other ranks.",
        grid.shape(), ranks, wish == RankGrid{} ? "" : " as -da_processors_x and _y ask",
        least_cells_a_rank));
  }
  return wish;
}

}  // namespace

Grid read_grid(OptionReader& reader, Settings& settings, int ranks) {
  const bool planar = settings.model.type.is_planar();
  const Option& option = *reader.take_one_of({"cells", "da_grid_x"});
  const Option* const refine = reader.take("da_refine");
  const auto doublings = static_cast<int>(refine != nullptr ? integer_of(*refine, 0, 60) : 0);
  const double cells =
      std::ldexp(static_cast<double>(integer_of(option, 1, std::int64_t{1} << 62)), doublings);
  check_cell_limits(option, cells, settings, planar ? 1 : ranks);

  Grid grid{static_cast<std::int64_t>(cells), reader.real("x_min"), reader.real("x_max")};
  reader.resolved["cells"] = grid.cells;
  check_share(option, grid, ranks);
  check_extent(grid, "x");
  if (!planar) return grid;
  read_rows(reader, option, doublings, grid);
  settings.wished_ranks = read_wished_ranks(reader, grid, ranks);
  check_share(option, grid, ranks);
  return grid;
}

TimeSettings read_time(OptionReader& reader) {
  TimeSettings time;
  const Option& step = *reader.take_one_of({"cfl", "dt", "ts_dt"});
  if (step.name == "cfl") {
    time.cfl = reader.real("cfl", above(0));
  } else {
    time.dt = real_of(step, above(0));
    reader.resolved["dt"] = *time.dt;
  }

  const Option* const steps = reader.take_one_of({"max_steps", "ts_max_steps"});
  if (steps != nullptr) {
    time.max_steps = integer_of(*steps, 0, most_steps);
    reader.resolved["max_steps"] = time.max_steps;
  }
  const Option* const end = reader.take_one_of({"final_time", "ts_max_time"});
  if (end != nullptr) {
    time.final_time = real_of(*end, at_least(0));
    reader.resolved["final_time"] = time.final_time;
  }
  if (end == nullptr && steps == nullptr)
    throw InputError("the run has no end: give -final_time or -max_steps");
  return time;
}

}  // namespace catmood
