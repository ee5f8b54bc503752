#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <utility>

#include "initial/formula_data.hpp"
#include "initial/initial_state.hpp"
#include "models/names.hpp"
#include "runtime/activity.hpp"
#include "tables/coarse_sampler.hpp"
#include "tables/missed_features.hpp"
#include "tables/plane_source.hpp"
#include "tables/profile_source.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

using Row = ProfileSource::Row;

/// The variables to read: for each field without a formula, the field itself or else a quantity.
std::vector<std::size_t> choose_columns(const Settings& settings,
                                        const std::vector<std::string>& available,
                                        Console& console) {
  const ModelType& type = settings.model.type;
  const std::vector<std::string> names = variable_names(type);
  std::vector<std::size_t> columns;
  for (std::size_t field = 0; field < type.fields.size(); ++field) {
    if (gives_field(type, mapped(settings.initial.formulas, &VariableFormula::variable), field))
      continue;
    const std::vector<std::string> accepted = names_for(type, field);
    const auto found = std::ranges::find_first_of(accepted, available);
    if (found != accepted.end()) {
      columns.push_back(find_name(names, *found).value_or(0));
    } else if (field < type.conserved()) {
      throw InputError(fmt::format("{}: the column {} is missing.\nAdd it, or give -init_{}.",
                                   settings.initial.file, joined(accepted, " or "),
                                   lower_case(type.fields[field])));
    } else {
      console.note(fmt::format("{} has no column {}, which therefore starts in equilibrium",
                               settings.initial.file, type.fields[field]));
    }
  }
  return columns;
}

void note_unread(std::vector<std::string> unread, const std::vector<std::string>& read,
                 const std::string& file, Console& console) {
  std::erase_if(unread, [&](const std::string& name) { return find_name(read, name).has_value(); });
  if (unread.empty()) return;
  console.note_once("unread", fmt::format("{}: read {}, but not {}", file, joined(read),
                                          as_utf8(joined(unread))));
}

void check_coverage(const ProfileSource::Extent& extent, const Settings& settings,
                    Console& console) {
  const Grid& grid = settings.grid;
  if (const auto side = extent.short_side(grid, settings.periodic())) {
    throw InputError(
        fmt::format("{}: the data end at x = {}, and do not cover the domain [{}, {}].\nExtend "
                    "them, or set -x_min and -x_max.",
                    extent.ends[*side].place, extent.ends[*side].x, grid.x_min, grid.x_max));
  }
  const auto [low, high] = extent.domain.value_or(std::array{extent.ends[0].x, extent.ends[1].x});
  // A smaller excess comes from the rounding of a printed x.
  const double slack = 0.01 * grid.dx();
  if (low >= grid.x_min - slack && high <= grid.x_max + slack) return;
  console.warn("cut",
               "{} spans [{}, {}], and is cut to the domain [{}, {}].\nTo keep "
               "all of it, set -x_min {} and -x_max {}.",
               settings.initial.file, low, high, grid.x_min, grid.x_max, std::min(low, grid.x_min),
               std::max(high, grid.x_max));
}

/// Turns rows, as they stream past in either direction, into the values in this rank's cells.
class Resampler {
 public:
  using Visit = std::function<void(Index cell, std::span<const double> values)>;

  Resampler(const Domain& domain, Visit visit)
      : domain_(domain), visit_(std::move(visit)), activity_("setting the initial data") {}

  void copy(const Row& row) {
    const Index cell = std::llround(position(row.x));
    if (cell >= 0 && cell < domain_.patch().cells) set(cell, row.values);
  }

  /// Linear interpolation, in the cells between the two. A centre on a jump gets its right side.
  void interpolate(const Row& a, const Row& b) {
    const Row& low = a.x < b.x ? a : b;
    const Row& high = a.x < b.x ? b : a;
    values_.resize(low.values.size());
    const auto cells = domain_.patch().cells;
    for (auto cell =
             static_cast<Index>(std::clamp(position(low.x) - 1, 0.0, static_cast<double>(cells)));
         cell < cells && domain_.x(cell) < high.x; ++cell) {
      if (domain_.x(cell) < low.x) continue;
      const double weight = (domain_.x(cell) - low.x) / (high.x - low.x);
      for (std::size_t c = 0; c < values_.size(); ++c)
        values_[c] = std::lerp(low.values[c], high.values[c], weight);
      set(cell, values_);
    }
  }

 private:
  [[nodiscard]] double position(double x) const { return (x - domain_.x(0)) / domain_.grid().dx(); }

  void set(Index cell, std::span<const double> values) {
    visit_(cell, values);
    activity_.count_or_stop(cells_set_++, domain_.patch().cells);
  }

  const Domain& domain_;
  Visit visit_;
  std::vector<double> values_;
  Activity activity_;
  Index cells_set_ = 0;
};

/// Beyond the end rows, periodic data wrap around and others stay constant.
void extend_ends(const ProfileSource::Extent& extent, const Settings& settings,
                 Resampler& resampler) {
  for (std::size_t side = 0; side < 2; ++side) {
    const Row& end = extent.ends[side];
    const bool covered = side == 0 ? end.x <= settings.grid.x_min : end.x >= settings.grid.x_max;
    const double period = side == 0 ? -settings.grid.length() : settings.grid.length();
    Row beyond = extent.ends[1 - side];
    const bool wraps =
        settings.periodic() && beyond.x >= settings.grid.x_min && beyond.x <= settings.grid.x_max;
    if (!wraps) beyond = end;
    beyond.x += period;
    if (!covered) resampler.interpolate(end, beyond);
  }
}

std::unique_ptr<ProfileSource> open_init_file(const Settings& settings) {
  const InitialSettings& initial = settings.initial;
  return open_profile(initial.file, column_names(settings.model.type), initial.columns,
                      initial.snapshot);
}

void resample(ProfileSource& source, const std::vector<std::string>& columns, const Domain& domain,
              const Settings& settings, Console& console, Resampler::Visit visit) {
  const std::optional<Grid>& original = settings.initial.original_grid;
  const ProfileSource::Extent extent = source.survey(columns, original.value_or(settings.grid));
  if (original && extent.on_grid) {
    CoarseSampler sampler(*original, settings.grid, domain.own(), std::move(visit));
    const double margin = eno_window * original->dx();
    source.read(domain.x(0) - margin, domain.x(domain.patch().cells - 1) + margin,
                [&](const Row& row) { sampler.add(row.x, row.values); });
    return;
  }
  for (const std::string& warning : extent.warnings) console.warn(warning, warning);
  check_coverage(extent, settings, console);
  // Features that the grid misses are looked for in tables only: no rank reads all of a result.
  const bool may_miss = !extent.on_grid && !extent.domain && domain.comm().is_root();
  std::vector features(may_miss ? columns.size() : 0, MissedFeatures(settings.grid));
  Resampler resampler(domain, std::move(visit));
  if (!extent.on_grid) extend_ends(extent, settings, resampler);
  std::optional<Row> previous;
  source.read(domain.x(0), domain.x(domain.patch().cells - 1), [&](const Row& row) {
    if (extent.on_grid) resampler.copy(row);
    if (!extent.on_grid && previous) resampler.interpolate(*previous, row);
    for (std::size_t c = 0; c < features.size(); ++c)
      features[c].add(row.x, row.values[c], row.line);
    previous = row;
  });
  if (extent.on_grid) return;
  const std::string note = fmt::format(
      "{} is on another grid: its {} points are interpolated linearly to {} cells{}",
      settings.initial.file, extent.rows, settings.grid.cells,
      extent.jumps > 0 ? fmt::format(", with a jump at {} repeated x", extent.jumps) : "");
  console.note_once(note, note);
  for (std::size_t c = 0; c < features.size(); ++c) {
    const std::string warning = features[c].warning(settings.initial.file, columns[c]);
    if (!warning.empty()) console.warn("missed " + columns[c], warning);
  }
}

std::vector<std::string> coefficient_columns(const Settings& settings) {
  std::vector<std::string> names;
  for (const CoefficientSettings& coefficient : settings.model.coefficients) {
    if (coefficient.formula.empty()) names.push_back(coefficient.name);
  }
  return names;
}

void check_coverage(const Grid& given, const Settings& settings, Console& console) {
  for (std::size_t axis = 0; axis < 2; ++axis) {
    const Grid data = given.along(axis);
    const Grid domain = settings.grid.along(axis);
    const std::string facts = fmt::format(
        "{0} spans {1} = {2} to {3}, and the domain {1} = {4} to {5}", settings.initial.file,
        axis == 0 ? 'x' : 'y', data.x_min, data.x_max, domain.x_min, domain.x_max);
    const double slack = 0.01 * domain.dx();
    if (data.x_min > domain.x_min + slack || data.x_max < domain.x_max - slack)
      throw InputError(facts + ", so the data do not cover it");
    // Points on the domain's edges reach half a spacing beyond it.
    if (std::max(domain.x_min - data.x_min, data.x_max - domain.x_max) > 0.51 * data.dx())
      console.warn("cut", "{}, so the data are cut", facts);
  }
}

/// As resample(), in two dimensions. The columns pass through the next state, which is still free.
void resample(const PlaneSource& source, const std::vector<std::string>& columns,
              const Domain& domain, const Settings& settings, Console& console,
              const Resampler::Visit& visit) {
  const std::optional<Grid>& original = settings.initial.original_grid;
  if (!source.lies_on(settings.grid)) {
    check_coverage(source.grid(), settings, console);
    const std::string note =
        fmt::format("{} is on another grid: its {} points are interpolated linearly to {} cells",
                    settings.initial.file, source.grid().shape(), settings.grid.shape());
    console.note_once(note, note);
  }
  const Patch& patch = domain.patch();
  for (std::size_t c = 0; c < columns.size(); ++c) {
    source.read(columns[c], settings.grid, domain.box(), original && source.lies_on(*original),
                {patch.next[c], static_cast<std::size_t>(patch.cells)});
  }
  const Activity activity("setting the initial data");
  std::vector<double> values(columns.size());
  for (Index cell = 0; cell < patch.cells; ++cell) {
    activity.count_or_stop(cell, patch.cells);
    for (std::size_t c = 0; c < columns.size(); ++c) values[c] = patch.next[c][cell];
    visit(cell, values);
  }
}

template <class Source>
bool load_from(Source& source, const Domain& domain, const Settings& settings,
               const Equations& equations, Console& console) {
  const std::string& file = settings.initial.file;
  const std::vector<std::size_t> columns = choose_columns(settings, source.names(), console);
  const std::vector<std::string> chosen = names_of(settings.model.type, columns);
  const std::vector<std::string> read = concatenated(chosen, coefficient_columns(settings));
  if (read.empty())
    throw InputError(fmt::format(
        "-init_file {} would go unused: -init_* options give every field that it has", file));
  note_unread(source.contents(), read, file, console);

  FormulaData data(settings.model.type, equations, settings.initial.formulas,
                   initial_variables(settings.model.type), columns);
  std::vector<double> state(domain.fields());
  resample(
      source, chosen, domain, settings, console, [&](Index cell, std::span<const double> values) {
        if (!data.evaluate({domain.x(cell), domain.y(cell)}, domain.where(cell), state, values)) {
          throw InputError(fmt::format("{}: the initial data at {} {}", file, domain.place(cell),
                                       data.complaint()));
        }
        domain.set(cell, state);
      });
  return data.made_vacuum();
}

}  // namespace

void load_coefficient_columns(const Domain& domain, const Settings& settings, Console& console) {
  const std::vector<std::string> names = coefficient_columns(settings);
  if (names.empty()) return;
  const auto& all = settings.model.coefficients;
  resample(*open_init_file(settings), names, domain, settings, console,
           [&](Index cell, std::span<const double> values) {
             auto value = values.begin();
             for (std::size_t which = 0; which < all.size(); ++which) {
               if (all[which].formula.empty())
                 domain.medium().values(which)[static_cast<std::size_t>(cell)] = *value++;
             }
           });
}

bool load_init_file(const Domain& domain, const Settings& settings, const Equations& equations,
                    Console& console) {
  if (!settings.grid.is_planar())
    return load_from(*open_init_file(settings), domain, settings, equations, console);
  const PlaneSource source(settings.initial.file, column_names(settings.model.type),
                           settings.initial.snapshot);
  return load_from(source, domain, settings, equations, console);
}

}  // namespace catmood
