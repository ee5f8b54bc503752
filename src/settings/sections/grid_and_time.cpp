#include <fmt/format.h>
#include <petscsys.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "settings/sections/sections.hpp"

namespace catmood {
namespace {

constexpr double most_cells = 0x1p48;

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
  if (std::ceil(cells / ranks) > std::numeric_limits<int>::max()) {
    throw option.error(
        "the limit is {} cells a rank.\nUse more ranks. A dry run takes their number from "
        "-dry_run_ranks.",
        std::numeric_limits<int>::max());
  }
}

}  // namespace

Grid read_grid(OptionReader& reader, const Settings& settings, int ranks) {
  const Option& option = *reader.take_one_of({"cells", "da_grid_x"});
  auto cells = static_cast<double>(integer_of(option, 1, std::int64_t{1} << 62));
  if (const Option* refine = reader.take("da_refine"))
    cells = std::ldexp(cells, static_cast<int>(integer_of(*refine, 0, 60)));
  check_cell_limits(option, cells, settings, ranks);

  const Grid grid{static_cast<std::int64_t>(cells), reader.real("x_min"), reader.real("x_max")};
  reader.resolved["cells"] = grid.cells;
  if (!(grid.length() > 0 && std::isfinite(grid.length()))) {
    throw InputError(fmt::format("-x_max {} must lie above -x_min {}, by a finite length",
                                 grid.x_max, grid.x_min));
  }
  const double rounding =
      std::numeric_limits<double>::epsilon() * std::max(std::abs(grid.x_min), std::abs(grid.x_max));
  if (grid.dx() < std::max(4 * rounding, 1e-290)) {
    throw InputError(
        fmt::format("{} cells of width {:.3g} cannot be told apart between -x_min {} and -x_max "
                    "{}.\nShift or scale the domain.",
                    grid.cells, grid.dx(), grid.x_min, grid.x_max));
  }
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
