#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "catmood/binding/equations.hpp"
#include "grid/grid.hpp"
#include "options/option.hpp"
#include "support/named_values.hpp"

namespace catmood {

constexpr double never = std::numeric_limits<double>::infinity();
constexpr std::int64_t most_steps = std::int64_t{1} << 53;
constexpr std::int64_t most_snapshots = 1'000'000;
constexpr std::size_t most_probes = 1000;
/// For each step between two exchanges.
constexpr Index least_cells_a_rank = 4;

/// In the order of the enumerators.
inline const std::vector<std::string> scheme_names = [] {
  std::vector<std::string> names(scheme_table.size());
  std::ranges::transform(scheme_table, names.begin(), &SchemeFacts::name);
  return names;
}();
inline const std::vector<std::string> mood_names{"sharp", "wide", "paper", "off"};
inline const std::vector<std::string> fallback_names{"rusanov", "hll"};
inline const std::vector<std::string> boundary_names{"periodic", "outflow", "reflect", "dirichlet"};
inline const std::array<std::string, 2> side_names{"left", "right"};

/// A field or a quantity, by its place in variable_names().
struct VariableFormula {
  std::size_t variable;
  std::string text;
};

struct ModelSettings {
  ModelType type;
  /// The file of a plugin; empty for other models.
  std::string plugin;
  std::vector<double> parameters;
  double epsilon = never;
  /// If it is set, `epsilon` means nothing.
  std::string epsilon_formula;
};

struct InitialSettings {
  std::string file;
  /// For a table; empty if its header names them.
  std::vector<std::string> columns;
  /// For a result.
  std::optional<std::int64_t> snapshot;
  std::vector<VariableFormula> formulas;
};

struct EndSettings {
  Boundary kind = Boundary::outflow;
  std::vector<VariableFormula> formulas;
};

struct TimeSettings {
  double final_time = never;
  double cfl = 0;
  std::optional<double> dt;
  std::int64_t max_steps = most_steps;
};

enum class InitialLayer { automatic, resolve, skip };

struct MethodSettings {
  Scheme scheme = Scheme::cat2_ua;
  Mood mood = Mood::off;
  /// For `sharp`: one a field, or empty for the default.
  std::vector<double> ranges;
  std::vector<double> sizes;
  /// For `wide` and `paper`.
  std::vector<std::size_t> watched_fields;
  /// One a watched field, or empty for the default.
  std::vector<double> eps1;
  double eps2 = 0;
  Fallback fallback = Fallback::rusanov;
  bool snes_everywhere = false;
  std::optional<int> steps_at_once;
  /// For PETSc's SNES and TS.
  std::vector<Option> petsc_options;
  InitialLayer initial_layer = InitialLayer::skip;
  /// The shortest and the longest relaxation time that a graded start follows; none without one.
  std::optional<std::array<double, 2>> layer_times;

  [[nodiscard]] Index reach() const { return reach_of(scheme, mood); }
  [[nodiscard]] std::vector<FieldScale> scales() const {
    std::vector<FieldScale> both(std::min(ranges.size(), sizes.size()));
    for (std::size_t f = 0; f < both.size(); ++f) both[f] = {ranges[f], sizes[f]};
    return both;
  }
};

enum class OutputFormat { none, hdf5, csv };

struct OutputSettings {
  OutputFormat format = OutputFormat::none;
  std::string path;
  std::string checkpoint_path;
  bool overwrite = false;
  /// Keys and values for MPI-IO.
  std::vector<std::pair<std::string, std::string>> io_hints;
  std::optional<double> interval;
  /// Ascending.
  std::vector<double> times;
  std::vector<std::size_t> quantities;
  bool mood_flags = false;
  std::vector<double> probes;
  std::int64_t probe_every = 1;
  std::string exact_path;
  /// Whether the comparison with an exact solution may take any time.
  bool exact_errors = false;
  std::string summary_path;
  double max_wall_time = never;
  double checkpoint_interval = never;
};

struct RestartSettings {
  /// The file with the state: the result itself, or its checkpoint.
  std::string source;
  std::int64_t snapshot = 0;
  /// Whether the output goes on in the file that -restart names.
  bool appends = false;
  /// Of the file that -restart names.
  std::int64_t snapshots = 0;
  /// The checkpoint of the run that goes on, which it may replace; empty if there is none.
  std::string checkpoint;
};

/// Everything about one run, checked.
struct Settings {
  ModelSettings model;
  Grid grid;
  InitialSettings initial;
  std::array<EndSettings, 2> ends;
  TimeSettings time;
  MethodSettings method;
  OutputSettings output;
  std::optional<RestartSettings> restart;
  /// The options that a result file keeps, defaults included.
  NamedValues resolved;

  [[nodiscard]] bool periodic() const { return ends[0].kind == Boundary::periodic; }
};

}  // namespace catmood
