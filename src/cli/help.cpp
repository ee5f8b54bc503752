#include "cli/help.hpp"

#include <H5public.h>
#include <fmt/format.h>
#include <petscversion.h>

#include "catmood/binding/registry.hpp"
#include "catmood/version.hpp"
#include "models/built_in.hpp"
#include "models/names.hpp"
#include "models/plugin_loader.hpp"
#include "options/catalog.hpp"
#include "options/problems.hpp"
#include "settings/sections/sections.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

constexpr std::string_view usage =
    R"(catmood solves U_t + F(U)_x = R(U)/epsilon, in one or two dimensions.

Usage
  [mpirun -n N] catmood [options]              one run
  [mpirun -n N] catmood convergence [options]  errors and orders over grids
  catmood stability [options]                  the largest stable CFL numbers
  [mpirun -n N] catmood check RESULT...        verify the checksums of results
  catmood table FILE                           a table as catmood reads it, in plain CSV
  catmood-plot RESULT... -o FILE.png           pictures
  catmood-compile MODEL.hpp                    your own equations, as MODEL.so

  mpirun -n 2 catmood -problem broadwell-riemann-1 -cells 1e5
)";

constexpr std::string_view ending = R"(
PETSc's own options work too: -log_view, -options_left; -source_snes_*, -source_ksp_* and
-source_pc_* (each implies -source_solver snes); with petsc-ts, -ts_*, -snes_*, -ksp_* and -pc_*.

Exit status: 0 finished; 1 the run or the check failed; 2 bad input;
3 stopped early, can be restarted.)";

std::string entry(const std::string& term, std::string_view text) {
  if (term.size() > 26) return fmt::format("  {}\n  {:<26} {}\n", term, "", text);
  return fmt::format("  {:<26} {}\n", term, text);
}

std::string options_help() {
  std::string text;
  std::string_view section;
  for (const OptionSpec& spec : option_catalog()) {
    if (spec.section != section) text += fmt::format("\n{}\n", section = spec.section);
    text += entry(fmt::format("-{} {}", spec.name, spec.value), spec.help);
  }
  return text;
}

std::string model_help(const ModelType& type) {
  std::string text = entry(type.name, type.description);
  text += entry("", "-init_NAME takes " + joined(variable_names(type)));
  for (const auto& parameter : type.parameters) {
    text += entry(fmt::format("  -model_{} X", lower_case(parameter.name)),
                  fmt::format("{} ({})", parameter.help, parameter.value));
  }
  for (const auto& coefficient : type.coefficients) {
    text += entry(fmt::format("  -coef_{} FORMULA", lower_case(coefficient.name)),
                  fmt::format("{} ({})", coefficient.help, coefficient.value));
  }
  return text;
}

}  // namespace

std::string help_text(const Comm& comm, const OptionSet& options) {
  std::string text = std::string(usage) + options_help() + "\nProblems\n";
  for (const Problem& problem : built_in_problems()) {
    text += entry(std::string(problem.name),
                  trimmed(problem.options.substr(1, problem.options.find('\n'))));
  }
  text += "\nModels\n";
  for (const ModelType& type : known_models()) text += model_help(type);
  const Option* const model = options.find("model");
  if (model != nullptr && is_plugin_path(model->value.value_or("")))
    text += model_help(model_type_of(comm, *model));
  return text + std::string(ending);
}

std::string version_text() {
  return fmt::format("catmood {}\nPETSc {}.{}.{} with {}-bit indices, HDF5 {}.{}.{}, SIMD width {}",
                     CATMOOD_VERSION, PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR,
                     PETSC_VERSION_SUBMINOR, CATMOOD_INDEX_BITS, H5_VERS_MAJOR, H5_VERS_MINOR,
                     H5_VERS_RELEASE, built_in_stamp.vector_width);
}

}  // namespace catmood
