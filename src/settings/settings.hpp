#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "catmood/binding/equations.hpp"
#include "grid/grid.hpp"
#include "options/option.hpp"
#include "tables/time_table.hpp"
#include "text/formula.hpp"
#include "text/named_values.hpp"

namespace catmood {

constexpr double never = std::numeric_limits<double>::infinity();
constexpr std::int64_t most_steps = std::int64_t{1} << 53;
constexpr std::int64_t most_snapshots = 1'000'000;
constexpr std::size_t most_probes = 1000;

/// In the order of the enumerators.
inline const std::vector<std::string> scheme_names = [] {
  std::vector<std::string> names(scheme_table.size());
  std::ranges::transform(scheme_table, names.begin(), &SchemeFacts::name);
  return names;
}();
inline const std::vector<std::string> mood_names{"sharp", "wide", "paper", "off"};
inline const std::vector<std::string> fallback_names{"rusanov", "hll"};
inline const std::vector<std::string> boundary_names{"periodic", "outflow", "reflect", "dirichlet",
                                                     "characteristic"};
inline const std::array<std::string, 4> side_names{"left", "right", "bottom", "top"};

constexpr const char* forcing_variables = "x,t,epsilon";
/// Of boundary data in two dimensions.
constexpr const char* side_variables = "x,y,t";
inline const char* initial_variables(const ModelType& type) {
  return type.is_planar() ? "x,y" : "x";
}
inline const char* exact_variables(const ModelType& type) {
  return type.is_planar() ? "x,t,epsilon,y" : forcing_variables;
}

/// A field or a quantity, by its place in variable_names().
struct VariableFormula {
  std::size_t variable;
  std::string text;
};

/// Where a coefficient, or a varying ε, comes from.
struct CoefficientSettings {
  std::string name;
  std::string option;
  Bound bound;
  /// In x. If it is empty, the values are a column of -init_file, or of the restart file.
  std::string formula;
};

struct ModelSettings {
  ModelType type;
  /// The file of a plugin; empty for other models.
  std::string plugin;
  std::vector<double> parameters;
  double epsilon = never;
  /// The model's coefficients, followed by ε if that varies in x. `epsilon` is then unused.
  std::vector<CoefficientSettings> coefficients;
  /// Fields, and formulas in forcing_variables.
  std::vector<VariableFormula> forcing;

  [[nodiscard]] bool epsilon_varies() const {
    return coefficients.size() > type.coefficients.size();
  }
  /// Whether something besides flux and relaxation changes that field.
  [[nodiscard]] bool drives(std::size_t field) const {
    return std::ranges::count(type.sourced, type.fields[field]) > 0 ||
           std::ranges::count(forcing, field, &VariableFormula::variable) > 0;
  }
};

struct InitialSettings {
  std::string file;
  /// For a table; empty if its header names them.
  std::vector<std::string> columns;
  /// For a result.
  std::optional<std::int64_t> snapshot;
  std::vector<VariableFormula> formulas;
  /// The grid of the run that this one repeats. Data at its centres are interpolated to high order.
  std::optional<Grid> original_grid;
};

struct EndSettings {
  Boundary kind = Boundary::outflow;
  std::vector<VariableFormula> formulas;
  /// Further data, and the variable of each of its columns.
  std::shared_ptr<const TimeTable> table;
  std::vector<std::size_t> columns;

  /// Those of the columns, and then those of the formulas.
  [[nodiscard]] std::vector<std::size_t> variables() const {
    std::vector<std::size_t> all = columns;
    for (const VariableFormula& formula : formulas) all.push_back(formula.variable);
    return all;
  }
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
  /// The largest imaginary part of an eigenvalue of ∂R/∂r. If unset, the initial data give it.
  std::optional<double> frequency;
  /// Exchange::varying. If unset, the initial data give it.
  std::optional<std::vector<std::size_t>> followers;

  [[nodiscard]] Index reach() const { return reach_of(scheme, mood); }
  [[nodiscard]] std::vector<FieldScale> scales() const {
    std::vector<FieldScale> both(std::min(ranges.size(), sizes.size()));
    for (std::size_t f = 0; f < both.size(); ++f) both[f] = {ranges[f], sizes[f]};
    return both;
  }
};

enum class OutputFormat { none, hdf5, csv };
enum class EstimateMode { automatic, on, off };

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
  /// The x of each, and in two dimensions its y.
  std::vector<double> probes;
  std::vector<double> probes_y;
  std::int64_t probe_every = 1;
  std::string exact_path;
  /// Whether the comparison with an exact solution may take any time.
  bool exact_errors = false;
  EstimateMode error_estimate = EstimateMode::automatic;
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
  /// By side_names: two, or four.
  std::vector<EndSettings> ends;
  /// -da_processors_x and _y; 0 if not given.
  std::array<int, 2> wished_ranks{};
  TimeSettings time;
  MethodSettings method;
  OutputSettings output;
  /// The solution to compare with, in exact_variables(), if the user gives it.
  std::vector<VariableFormula> exact;
  std::optional<RestartSettings> restart;
  /// The options that a result file keeps, defaults included.
  NamedValues resolved;

  [[nodiscard]] bool periodic(std::size_t axis = 0) const {
    return ends[2 * axis].kind == Boundary::periodic;
  }
  [[nodiscard]] bool has_end(Boundary kind) const {
    return std::ranges::count(ends, kind, &EndSettings::kind) > 0;
  }
  /// Whether each step needs data that only the step before can give, or that fill the grid.
  [[nodiscard]] bool steps_wait_for_data() const {
    const auto varies = [](const VariableFormula& given) {
      return Formula(given.text, forcing_variables).uses("t");
    };
    return std::ranges::any_of(model.forcing, varies) || has_end(Boundary::characteristic);
  }
};

}  // namespace catmood
