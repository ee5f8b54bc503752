#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "models/names.hpp"
#include "results/result_check.hpp"
#include "settings/sections/sections.hpp"
#include "storage/files.hpp"
#include "tables/plane_source.hpp"
#include "tables/profile_source.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// Whether -init_NAME goes with -init_file. If the model has a variable of that name, it gives
/// that.
bool goes_with_file(const ModelType& type, const std::string& name) {
  return !find_name(variable_names(type), name);
}

std::vector<std::string> read_columns(const Option& option, const ModelType& type) {
  std::vector<std::string> known = column_names(type);
  known.insert(known.begin(), {"x", "_"});
  std::vector<std::string> columns;
  for (const Option& item : items_of(option)) {
    const std::string& name = known[choice_of(item, known)];
    if (name != "_" && find_name(columns, name)) throw item.error("is listed twice");
    columns.push_back(name);
  }
  if (!find_name(columns, "x")) throw option.error("one of the columns must be x");
  if (std::ranges::count(columns, "_") + 1 == std::ssize(columns))
    throw option.error("names no field");
  return columns;
}

/// The roundest number within `slack` of `x`, in units of 1 or of π.
struct Round {
  Round(double x, double slack, double length) : value(x), step(slack) {
    for (const double unit : {1.0, std::numbers::pi}) {
      for (auto exponent = static_cast<int>(std::ceil(std::log10(length)));
           std::pow(10.0, exponent) > step; --exponent) {
        const double count = std::round(x / unit / std::pow(10.0, exponent));
        const double near = unit * parse_number(fmt::format("{}e{}", count, exponent)).value_or(x);
        if (std::abs(near - x) > slack) continue;
        value = near + 0.0;
        step = std::pow(10.0, exponent);
      }
    }
  }

  double value;
  double step;
};

/// A table does not say whether its rows include the ends, or are the centres of cells, or are
/// periodic and leave out the last point. The reading with the roundest ends is taken.
std::array<double, 2> likely_domain(const ProfileSource::Extent& extent, bool periodic) {
  const double low = extent.ends[0].x;
  const double high = extent.ends[1].x;
  const double spacing = (high - low) / static_cast<double>(extent.rows - 1);
  const auto is_even = [&](double end) { return std::abs(end - spacing) < 0.1 * spacing; };
  std::vector<std::array<double, 2>> readings{{low, high}};
  if (extent.jumps == 0 && std::ranges::all_of(extent.end_spacing, is_even)) {
    readings.push_back({low - spacing / 2, high + spacing / 2});
    if (periodic) readings.push_back({low, high + spacing});
  }
  const auto rounded = [&](double x) { return Round(x, 1e-3 * spacing, high - low); };
  std::array<double, 2> ends = std::ranges::max(readings, {}, [&](const auto& reading) {
    return std::log10(rounded(reading[0]).step) + std::log10(rounded(reading[1]).step);
  });
  // Ends that were extrapolated carry the rounding of the printed x, which is taken off again.
  for (double& end : ends) {
    if (rounded(end).step >= spacing && ends != readings[0]) end = rounded(end).value;
  }
  return ends;
}

void take_rectangle_from_file(const Comm& comm, OptionReader& reader,
                              const InitialSettings& initial) {
  if (initial.file.empty() || reader.has("restart")) return;
  std::array<double, 4> ends{};
  comm.on_root([&] {
    const Grid grid = PlaneSource(initial.file, {}, initial.snapshot).grid();
    ends = {grid.x_min, grid.x_max, grid.y_min, grid.y_max};
  });
  comm.broadcast(ends, 0);
  const std::array names{"x_min", "x_max", "y_min", "y_max"};
  std::vector<std::string> taken;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const Option& option = *reader.find(names[i]);
    if (option.layer != Layer::defaults || real_of(option) == ends[i]) continue;
    reader.set_default(names[i], ends[i]);
    taken.push_back(fmt::format("-{} {}", names[i], ends[i]));
  }
  if (!taken.empty())
    reader.console().note_once("domain",
                               fmt::format("taken from {}: {}", initial.file, joined(taken, " ")));
}

bool shapes_the_equations(const std::string& name) {
  return name == "model" || name.starts_with("model_") || name.starts_with("forcing_") ||
         name == "epsilon" || (name.starts_with("bc_") && find_name(side_names, name.substr(3)));
}

}  // namespace

void read_init_file(const Comm& comm, OptionReader& reader, const ModelType& type,
                    InitialSettings& initial) {
  const Option* const file = reader.take("init_file");
  const auto take = [&](const std::string& name) {
    return goes_with_file(type, name) ? reader.take("init_" + name) : nullptr;
  };
  const auto rule_out = [&](const std::string& name, const Option& by, const std::string& reason) {
    if (goes_with_file(type, name)) reader.rule_out("init_" + name, by, reason);
  };
  if (file == nullptr) {
    for (const char* name : {"columns", "snapshot"})
      rule_out(name, Option{}, "it needs -init_file");
    return;
  }
  reader.resolved["init_file"] = initial.file = text_of(*file);
  const Option* const columns = take("columns");
  if (columns != nullptr) {
    initial.columns = read_columns(*columns, type);
    reader.resolved["init_columns"] = joined(initial.columns, ",");
  }
  const Option* const snapshot = take("snapshot");
  if (snapshot != nullptr)
    reader.resolved["init_snapshot"] =
        initial.snapshot.emplace(integer_of(*snapshot, 0, most_steps));
  // A restart does not read it.
  if (reader.has("restart")) return;

  if (!comm.any(ResultReader::is_hdf5(initial.file))) {
    rule_out("snapshot", *file, initial.file + " is not a result");
    return;
  }
  rule_out("columns", *file, initial.file + " is a result, not a table");
  ResultCheck check(comm, initial.file);
  if (snapshot != nullptr && initial.snapshot >= check.snapshots()) {
    throw snapshot->error("{} has the snapshots 0 to {}", initial.file, check.snapshots() - 1);
  }
  // Fixed now, since a run may be adding more.
  initial.snapshot = initial.snapshot.value_or(check.snapshots() - 1);
  check.require_sound(*initial.snapshot, [](std::int64_t sound) {
    return fmt::format("To start from it, add -init_snapshot {}.", sound);
  });
}

std::vector<std::string> init_file_columns(const Comm& comm, const OptionReader& reader,
                                           const ModelType& type) {
  const Option* const file = reader.find("init_file");
  if (file == nullptr || reader.has("restart")) return {};
  const Option* const columns = reader.find("init_columns");
  const std::string names = comm.from_root([&] {
    if (columns != nullptr && goes_with_file(type, "columns")) return text_of(*columns);
    return joined(open_profile(text_of(*file), column_names(type), {}, {})->names(), ",");
  });
  return split(names, ',');
}

void take_domain_from_file(const Comm& comm, OptionReader& reader, const Settings& settings) {
  const InitialSettings& initial = settings.initial;
  if (settings.model.type.is_planar()) {
    take_rectangle_from_file(comm, reader, initial);
    return;
  }
  const auto is_open = [&](const char* name) {
    return reader.find(name)->layer == Layer::defaults;
  };
  if (initial.file.empty() || !(is_open("x_min") || is_open("x_max"))) return;
  Grid grid{integer_of(*reader.take_one_of({"cells", "da_grid_x"}), 1, most_steps),
            real_of(reader.require("x_min")), real_of(reader.require("x_max"))};
  std::array ends{grid.x_min, grid.x_max};
  comm.on_root([&] {
    // A missing file is reported when it is loaded.
    if (!file_exists(initial.file)) return;
    const ProfileSource::Extent extent =
        open_profile(initial.file, column_names(settings.model.type), initial.columns,
                     initial.snapshot)
            ->survey({}, grid);
    const bool inside = extent.ends[0].x >= grid.x_min && extent.ends[1].x <= grid.x_max;
    if (!extent.domain && inside && !extent.short_side(grid, settings.periodic())) return;
    ends = extent.domain ? *extent.domain : likely_domain(extent, settings.periodic());
  });
  comm.broadcast(ends, 0);
  const Grid before = grid;
  if (is_open("x_min")) grid.x_min = ends[0];
  if (is_open("x_max")) grid.x_max = ends[1];
  if (grid.x_min == before.x_min && grid.x_max == before.x_max) return;
  reader.set_default("x_min", grid.x_min);
  reader.set_default("x_max", grid.x_max);
  const char* const taken = is_open("x_min") ? "-x_min" : "-x_max";
  reader.console().note_once(
      "domain",
      fmt::format("the domain is [{}, {}], with {} taken from {}", grid.x_min, grid.x_max,
                  is_open("x_min") && is_open("x_max") ? "both ends" : taken, initial.file));
}

void compare_with_init_file(const Comm& comm, const Settings& settings, Console& console) {
  const std::string& file = settings.initial.file;
  comm.on_root([&] {
    if (file.empty() || !ResultReader::is_hdf5(file)) return;
    const NamedValues stored = ResultReader(file).attributes();
    const auto text = [](const NamedValues& values, const std::string& name) {
      return values.contains(name) ? as_utf8(value_text(values.at(name))) : "not set";
    };
    std::set<std::string> differences;
    for (const NamedValues* values : {&settings.resolved, &stored}) {
      for (const auto& [name, value] : *values) {
        if (!shapes_the_equations(name) || text(settings.resolved, name) == text(stored, name))
          continue;
        differences.insert(fmt::format("\n  -{} is {} here, and {} there", name,
                                       text(settings.resolved, name), text(stored, name)));
      }
    }
    const std::string& fingerprint = settings.model.type.fingerprint;
    if (text(stored, "plugin_fingerprint") != (fingerprint.empty() ? "not set" : fingerprint))
      differences.insert("\n  -model has another source");
    if (differences.empty()) return;
    const std::string message = fmt::format(
        "this run differs from the one that wrote {}, since -init_file takes no such "
        "option from it:{}",
        file, fmt::join(differences, ""));
    console.warn(message, message);
  });
}

}  // namespace catmood
