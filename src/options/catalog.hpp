#pragma once

#include <span>
#include <string_view>

namespace catmood {

/// What a result file keeps of an option.
enum class Kept {
  no,
  /// A restart must not change it.
  fixed,
  /// A restart may change it.
  changeable,
  /// Only a restart into a new file may change it.
  layout,
};

/// One of our options. A name that ends in capitals stands for a family, such as init_NAME.
struct OptionSpec {
  std::string_view section;
  std::string_view name;
  std::string_view value;
  Kept kept;
  std::string_view help;

  [[nodiscard]] bool is_family() const { return name.back() >= 'A' && name.back() <= 'Z'; }
};

std::span<const OptionSpec> option_catalog();
/// Null if the option is not ours.
const OptionSpec* find_spec(std::string_view name);

/// For the SNES of a cell.
bool is_source_option(std::string_view name);
/// For the TS of petsc-ts, and the solvers inside it.
bool is_ts_option(std::string_view name);
/// In the catalog, or for our SNES or TS: all but PETSc's program-wide options.
bool is_read_by_us(std::string_view name);
/// Makes PETSc print, write files or load code. No result file can set one of these.
bool is_diagnostic_option(std::string_view name);
/// PETSc looks for it only during a solve or at exit, so that it cannot be checked beforehand.
bool is_read_late(std::string_view name);

Kept how_kept(std::string_view name);

}  // namespace catmood
