#include "options/catalog.hpp"

#include <algorithm>
#include <initializer_list>

namespace catmood {
namespace {

using enum Kept;
using Names = std::initializer_list<std::string_view>;

// clang-format off
constexpr OptionSpec catalog[] = {  // NOLINT(modernize-avoid-c-arrays): the compiler counts
  {"Case", "problem", "NAME", fixed, "a built-in case, as defaults for the other options"},
  {"Case", "model", "NAME|./FILE.so", fixed, "the equations"},
  {"Case", "model_PARAM", "X", fixed, "a parameter of the model"},
  {"Case", "epsilon", "X|FORMULA", fixed, "relaxation time, 0 to inf, a formula in x, or table (1)"},
  {"Case", "coef_NAME", "FORMULA", fixed, "a coefficient of the model, in x; or a column of -init_file"},
  {"Case", "forcing_NAME", "FORMULA", fixed, "an added source for that field, in x, t and epsilon"},
  {"Case", "init_file", "FILE", fixed, "initial data from a table or a result"},
  {"Case", "init_columns", "LIST", fixed, "names of the table's columns, in order; _ skips one"},
  {"Case", "init_snapshot", "K", fixed, "of a result, snapshot K (0 is the first) in place of the last"},
  {"Case", "init_NAME", "FORMULA", fixed, "initial field or quantity, in x (and y)"},
  {"Case", "options_file", "FILE", no, "more options; the command line wins"},
  {"Case", "options_file_yaml", "FILE", no, "the same in YAML"},
  {"Case", "options_string_yaml", "TEXT", no, "the same, with the YAML itself as the value"},
  {"Grid", "cells", "N", fixed, "number of cells along x (200); 1e6 is accepted"},
  {"Grid", "da_grid_x", "N", no, "PETSc's name for -cells"},
  {"Grid", "da_refine", "K", no, "double the cells K times"},
  {"Grid", "x_min", "X", fixed, "left end (0)"},
  {"Grid", "x_max", "X", fixed, "right end (1)"},
  {"Grid", "bc", "KIND", no, "periodic, outflow (default), reflect, dirichlet or characteristic"},
  {"Grid", "bc_left", "KIND", fixed, "the left end alone"},
  {"Grid", "bc_right", "KIND", fixed, "the right end alone"},
  {"Grid", "bc_left_file", "FILE", fixed, "boundary data as a table in t"},
  {"Grid", "bc_right_file", "FILE", fixed, "the same on the right"},
  {"Grid", "bc_left_NAME", "FORMULA", fixed, "boundary data in t (dirichlet: the initial edge value)"},
  {"Grid", "bc_right_NAME", "FORMULA", fixed, "the same on the right"},
  {"Two dimensions", "cells_y", "N", fixed, "number of cells along y (as many as keep them square)"},
  {"Two dimensions", "da_grid_y", "N", no, "PETSc's name for -cells_y"},
  {"Two dimensions", "y_min", "Y", fixed, "the bottom (0)"},
  {"Two dimensions", "y_max", "Y", fixed, "the top (1)"},
  {"Two dimensions", "bc_bottom", "KIND", fixed, "the bottom alone"},
  {"Two dimensions", "bc_top", "KIND", fixed, "the top alone"},
  {"Two dimensions", "bc_bottom_NAME", "FORMULA", fixed, "boundary data in x, y and t, as on the left and the right (the initial formula)"},
  {"Two dimensions", "bc_top_NAME", "FORMULA", fixed, "the same at the top"},
  {"Two dimensions", "probes_y", "LIST", layout, "the y of each of -probes"},
  {"Two dimensions", "da_processors_x", "N", no, "ranks along x (those with the shortest edges); same results"},
  {"Two dimensions", "da_processors_y", "N", no, "ranks along y"},
  {"Time", "final_time", "T", changeable, "when to end"},
  {"Time", "cfl", "X", fixed, "CFL number (0.9)"},
  {"Time", "dt", "X", fixed, "a fixed time step instead"},
  {"Time", "max_steps", "N", changeable, "end after step N; this is a normal end"},
  {"Time", "ts_max_time", "T", no, "PETSc's name for -final_time"},
  {"Time", "ts_dt", "X", no, "PETSc's name for -dt"},
  {"Time", "ts_max_steps", "N", no, "PETSc's name for -max_steps"},
  {"Method", "scheme", "NAME", fixed, "cat2-ua (default), cat4-ua, cat2-tay, cat2-trap, imex-rk2, first-order or petsc-ts"},
  {"Method", "mood", "KIND", fixed, "the limiter of the CAT schemes: sharp (default), wide, paper or off"},
  {"Method", "mood_scales", "X[,X...]", fixed, "sharp: how much each field varies (from the initial data)"},
  {"Method", "mood_sizes", "X[,X...]", fixed, "sharp: how large each field is (from the initial data)"},
  {"Method", "mood_eps1", "X[,X...]", fixed, "wide, paper: absolute slack (1e-4 of a watched field's initial range)"},
  {"Method", "mood_eps2", "X", fixed, "wide, paper: slack relative to the local range (1e-3)"},
  {"Method", "mood_fields", "LIST", fixed, "wide, paper: the watched fields (the first)"},
  {"Method", "mood_fallback", "FLUX", fixed, "first-order flux: rusanov (default) or hll"},
  {"Method", "source_solver", "NAME", fixed, "newton (default; substeps, then SNES, where it fails) or snes (every cell)"},
  {"Method", "initial_layer", "KIND", fixed, "short first steps for data out of equilibrium: auto (default), resolve or skip"},
  {"Method", "initial_layer_times", "T,T", fixed, "the shortest and longest relaxation time to follow (from the initial data)"},
  {"Method", "relaxation_frequency", "X", fixed, "how fast the relaxation oscillates at epsilon 1 (from the initial data)"},
  {"Method", "relaxation_followers", "LIST", fixed, "fields whose relaxation follows that of others by varying factors, or none (from the initial data)"},
  {"Method", "steps_at_once", "K", no, "steps between exchanges if speeds are constant; same results"},
  {"Output", "output", "FILE", no, ".h5, .csv (the final state) or none (<problem or model>.h5)"},
  {"Output", "overwrite", "", no, "replace an existing file, where the default is a backup"},
  {"Output", "io_hints", "KEY=VALUE,...", no, "for MPI-IO, such as the striping of a new file"},
  {"Output", "output_interval", "T", changeable, "a snapshot at every multiple of T"},
  {"Output", "output_times", "LIST", changeable, "snapshots at these times"},
  {"Output", "output_fields", "LIST", layout, "extra datasets: the model's quantities, and mood"},
  {"Output", "probes", "LIST", layout, "time series at these points, and the conserved totals"},
  {"Output", "probe_every", "N", changeable, "steps between two samples (1)"},
  {"Output", "exact_output", "FILE.csv", no, "the exact solution at the final time, where one is known"},
  {"Output", "exact_errors", "", no, "compare with the exact solution, however long that takes"},
  {"Output", "exact_NAME", "FORMULA", no, "your own exact solution, in x, t and epsilon; also the default of -init_NAME"},
  {"Output", "error_estimate", "WHEN", no, "from coarser grids: auto (default; within 2 s or 5% of the run), on (n/2 and n/4 cells) or off"},
  {"Output", "summary", "FILE", no, "the closing report as JSON"},
  {"Output", "quiet", "", no, "no progress and no closing report"},
  {"Long runs", "restart", "FILE", no, "go on from the last complete snapshot or checkpoint"},
  {"Long runs", "restart_snapshot", "K", no, "from snapshot K (0 is the first), into a new -output"},
  {"Long runs", "max_wall_time", "SECONDS|HH:MM:SS", no, "then save, and exit with status 3"},
  {"Long runs", "checkpoint_interval", "SECONDS|HH:MM:SS", no, "renew <output>.checkpoint.h5 this often"},
  {"Long runs", "dry_run", "", no, "check the input; print the options and what the run will cost"},
  {"Long runs", "dry_run_ranks", "N", no, "the same for a job of N ranks, from a login node"},
  {"Studies", "levels", "N", no, "convergence: grids, each twice as fine as the last (4)"},
  {"Studies", "epsilons", "LIST", no, "convergence: values of -epsilon"},
  {"Studies", "schemes", "LIST", no, "convergence, stability: values of -scheme"},
  {"Studies", "stiffness", "LIST", no, "stability: values of dt/epsilon; -model_a is a list too"},
  {"Studies", "table", "FILE.csv", no, "convergence, stability: write the table"},
  {"Program", "help", "", no, "this text; with -model ./FILE.so, that model's too"},
  {"Program", "describe", "", no, "the resolved options and the model's names as JSON; no run"},
  {"Program", "version", "", no, "versions, index width and vector width"},
};
// clang-format on

bool starts_with_any(std::string_view name, Names prefixes) {
  return std::ranges::any_of(prefixes, [&](auto prefix) { return name.starts_with(prefix); });
}

bool contains_any(std::string_view name, Names parts) {
  return std::ranges::any_of(parts,
                             [&](auto part) { return name.find(part) != std::string_view::npos; });
}

}  // namespace

std::span<const OptionSpec> option_catalog() { return catalog; }

const OptionSpec* find_spec(std::string_view name) {
  for (const OptionSpec& spec : catalog) {
    if (spec.is_family() ? name.starts_with(spec.name.substr(0, spec.name.rfind('_') + 1))
                         : name == spec.name) {
      return &spec;
    }
  }
  return nullptr;
}

bool is_source_option(std::string_view name) {
  return starts_with_any(name, {"source_snes_", "source_ksp_", "source_pc_"});
}

bool is_ts_option(std::string_view name) {
  return find_spec(name) == nullptr &&
         starts_with_any(name, {"ts_", "snes_", "ksp_", "pc_", "sub_", "npc_"});
}

bool is_read_by_us(std::string_view name) {
  return find_spec(name) != nullptr || is_source_option(name) || is_ts_option(name);
}

bool is_diagnostic_option(std::string_view name) {
  return contains_any(
      name, {"monitor", "view", "converged_r", "test_", "compare", "trajectory", "python", "plot"});
}

bool is_read_late(std::string_view name) {
  if (is_source_option(name) || is_ts_option(name)) {
    if (is_source_option(name)) name.remove_prefix(std::string_view("source_").size());
    const Names late{"ts_view",
                     "snes_view",
                     "ksp_view",
                     "pc_view",
                     "snes_converged_reason",
                     "ksp_converged_reason",
                     "ksp_converged_rate",
                     "sub_pc_type",
                     "sub_ksp_type"};
    return std::ranges::count(late, name) > 0 ||
           starts_with_any(name, {"ts_view_", "snes_view_", "ksp_view_", "snes_test_jacobian",
                                  "snes_compare_", "ksp_initial_guess"});
  }
  const Names exactly{
      "options_left", "options_view",    "citations",    "memory_view",    "malloc_dump",
      "malloc_view",  "objects_dump",    "objects_left", "dm_view",        "halo_dm_view",
      "vec_view",     "mat_view",        "sf_type",      "build_twosided", "get_total_flops",
      "log_view",     "log_view_memory", "nox",          "nox_warning",    "mpidump"};
  return std::ranges::count(exactly, name) > 0;
}

Kept how_kept(std::string_view name) {
  if (const OptionSpec* spec = find_spec(name)) return spec->kept;
  return (is_source_option(name) || is_ts_option(name)) && !is_diagnostic_option(name) ? fixed : no;
}

}  // namespace catmood
