#include <algorithm>
#include <fstream>

#include "models/names.hpp"
#include "settings/sections/sections.hpp"
#include "storage/files.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// A list that a program has computed, such as 3 × 0.1, may pass its end by this part.
constexpr double list_rounding = 1e-12;

void read_destination(const Option& option, const std::string& case_name, OutputSettings& output) {
  const std::string& path = text_of(option);
  if (lower_case(path) == "none") {
    output.checkpoint_path = checkpoint_path(case_name + ".none");
    return;
  }
  const bool restarted_file = option.layer == Layer::defaults;
  if (!is_hdf5_path(path) && !is_csv_path(path) && !restarted_file)
    throw option.error("must end in .h5 or .csv, or be none");
  if (!checkpoint_owner(path).empty())
    throw option.error("names that end in .checkpoint.h5 are kept for checkpoints");
  output.format = is_csv_path(path) ? OutputFormat::csv : OutputFormat::hdf5;
  output.path = path;
  output.checkpoint_path = checkpoint_path(path);
}

void read_schedule(OptionReader& reader, double final_time, OutputSettings& output) {
  if (const Option* option = reader.take("output_times")) {
    output.times = reals_of(*option, at_least(0));
    for (double& time : output.times) {
      if (time > final_time && time <= final_time * (1 + list_rounding)) time = final_time;
    }
    std::ranges::sort(output.times);
    output.times.erase(std::ranges::unique(output.times).begin(), output.times.end());
    if (output.times.back() > final_time && option->typed_by_user()) {
      throw option->error("{} lies past -final_time {}", output.times.back(), final_time);
    }
    if (output.times.size() > most_snapshots)
      throw option->error("the limit is {} snapshots", most_snapshots);
    reader.resolved["output_times"] = list_value(output.times);
  }
  if (const Option* option = reader.take("output_interval")) {
    output.interval = reader.real("output_interval", above(0));
    const double count = final_time / *output.interval + static_cast<double>(output.times.size());
    if (final_time != never && count > most_snapshots) {
      throw option->error("that makes {:.3g} snapshots, and the limit is {}", count,
                          most_snapshots);
    }
  }
}

void read_extra_fields(OptionReader& reader, const ModelType& type, OutputSettings& output) {
  const Option* const option = reader.take("output_fields");
  if (option == nullptr) return;
  std::vector<std::string> names = variable_names(type);
  names.emplace_back("mood");
  // Coefficients may be listed too, although they are always written, like the fields.
  names = concatenated(names, names_of(type.coefficients));
  std::vector<std::string> chosen;
  for (const Option& item : items_of(*option)) {
    const std::size_t variable = choice_of(item, names);
    if (find_name(chosen, names[variable])) continue;
    chosen.push_back(names[variable]);
    if (names[variable] == "mood") {
      output.mood_flags = true;
    } else if (variable >= type.fields.size() &&
               variable < type.fields.size() + type.quantities.size()) {
      output.quantities.push_back(variable - type.fields.size());
    }
  }
  reader.resolved["output_fields"] = joined(chosen, ",");
}

std::vector<double> read_positions(OptionReader& reader, const Option& option, const Grid& axis) {
  std::vector<double> positions = reals_of(option);
  if (positions.size() > most_probes) throw option.error("the limit is {} probes", most_probes);
  const double slack = list_rounding * axis.length();
  for (double& x : positions) {
    if (x < axis.x_min - slack || x > axis.x_max + slack)
      throw option.error("{} lies outside the domain [{}, {}]", x, axis.x_min, axis.x_max);
    x = std::clamp(x, axis.x_min, axis.x_max);
  }
  reader.resolved[option.name] = list_value(positions);
  return positions;
}

void read_probes(OptionReader& reader, const Grid& grid, OutputSettings& output) {
  const Option* const option = reader.take("probes");
  if (option == nullptr) {
    for (const char* name : {"probe_every", "probes_y"})
      reader.rule_out(name, Option{}, "it needs -probes");
    return;
  }
  output.probes = read_positions(reader, *option, grid);
  if (grid.is_planar()) {
    if (const Option* in_y = reader.take("probes_y"))
      output.probes_y = read_positions(reader, *in_y, grid.along(1));
    if (output.probes_y.size() != output.probes.size())
      throw option->error("these are the probes' x. Give as many y with -probes_y.");
  }
  output.probe_every = integer_of(reader.require("probe_every"), 1, most_steps);
  reader.resolved["probe_every"] = output.probe_every;
}

void read_io_hints(OptionReader& reader, OutputSettings& output) {
  const Option* const option = reader.take("io_hints");
  if (option == nullptr) return;
  for (const Option& item : items_of(*option)) {
    const std::vector<std::string> parts = split(text_of(item), '=');
    if (parts.size() != 2 || parts[0].empty() || parts[1].empty())
      throw item.error("write KEY=VALUE, as in striping_factor=16");
    if (parts[0].size() >= MPI_MAX_INFO_KEY || parts[1].size() >= MPI_MAX_INFO_VAL)
      throw item.error("too long for this MPI");
    output.io_hints.emplace_back(parts[0], parts[1]);
  }
}

/// Whether a summary at that path would replace, say, an options file or a model's header.
bool holds_other_than_json(const std::string& path) {
  if (lower_case(path).ends_with(".json") || is_stream(path)) return false;
  char first = '{';
  std::ifstream(path) >> first;
  return first != '{';
}

void read_summary(OptionReader& reader, const Settings& settings, OutputSettings& output) {
  const Option* const option = reader.take("summary");
  if (option == nullptr) return;
  const std::string& path = output.summary_path = text_of(*option);
  const Option* const restart = reader.find("restart");
  const bool is_input = same_file(path, settings.initial.file) ||
                        same_file(path, settings.model.plugin) ||
                        (restart != nullptr && same_file(path, text_of(*restart)));
  if (is_input || is_hdf5_path(path) || is_csv_path(path) || holds_other_than_json(path)) {
    throw option->error("the summary is JSON, and would replace that file. Name it FILE.json.");
  }
}

}  // namespace

std::string read_csv_path(OptionReader& reader, const std::string& name) {
  const Option* const option = reader.take(name);
  if (option == nullptr) return {};
  if (!is_csv_path(text_of(*option))) throw option->error("must end in .csv");
  return text_of(*option);
}

OutputSettings read_output(OptionReader& reader, const Settings& settings,
                           const std::string& default_path) {
  OutputSettings output;
  const auto problem = reader.resolved.find("problem");
  const std::string name =
      problem != reader.resolved.end() ? value_text(problem->second) : settings.model.type.name;
  const Option fallback{"output", default_path.empty() ? name + ".h5" : default_path,
                        Layer::defaults, ""};
  const Option* const given = reader.take("output");
  const Option& destination = given != nullptr ? *given : fallback;
  read_destination(destination, name, output);
  output.overwrite = reader.flag("overwrite");
  read_io_hints(reader, output);

  read_schedule(reader, settings.time.final_time, output);
  read_extra_fields(reader, settings.model.type, output);
  read_probes(reader, settings.grid, output);
  // Output times shorten steps, so they act on a run even where they leave no snapshot.
  if (output.format != OutputFormat::hdf5) {
    if (output.interval || !output.times.empty()) {
      reader.console().warn(
          "snapshots",
          "only an .h5 -output holds snapshots. The steps still land on the output times.");
    }
    reader.rule_out("probes", destination, "only an .h5 -output holds probes");
    output.probes.clear();
  }
  if (output.format == OutputFormat::none)
    reader.rule_out("output_fields", destination, "-output is none");

  output.exact_path = read_csv_path(reader, "exact_output");
  output.exact_errors =
      reader.flag("exact_errors") || !output.exact_path.empty() || !settings.exact.empty();
  if (same_file(output.exact_path, output.path))
    throw reader.require("exact_output").error("-output has the same name");
  if (const Option* option = reader.take("error_estimate")) {
    static const std::vector<std::string> modes{"auto", "on", "off"};
    output.error_estimate = static_cast<EstimateMode>(choice_of(*option, modes));
  }
  read_summary(reader, settings, output);
  if (const Option* option = reader.take("max_wall_time"))
    output.max_wall_time = seconds_of(*option);
  if (const Option* option = reader.take("checkpoint_interval"))
    output.checkpoint_interval = seconds_of(*option);
  return output;
}

}  // namespace catmood
