#include "settings/study_settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "options/catalog.hpp"
#include "options/sources.hpp"
#include "options/syntax.hpp"
#include "settings/read_settings.hpp"
#include "settings/sections/sections.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

constexpr std::string_view stability_defaults =
    "-scheme cat2-ua  -model_a 0,0.25,0.5,0.75,1  -stiffness 1e-4,1e-2,1,1e2,1e4,1e8";

TableSettings read_table(OptionReader& reader) {
  TableSettings table{read_csv_path(reader, "table"), reader.flag("overwrite")};
  // With no file, -quiet would leave the study without any result.
  if (table.path.empty()) reader.console().set_quiet(false);
  return table;
}

/// A repeat would give two rows of a table the same key.
std::vector<double> distinct(const Option& option, std::vector<double> values) {
  for (const double value : values) {
    if (std::ranges::count(values, value) > 1) throw option.error("{} is listed twice", value);
  }
  return values;
}

Scheme scheme_of(const Option& option) {
  return static_cast<Scheme>(choice_of(option, scheme_names));
}

/// Whether the option is one of those that only other schemes have.
bool foreign_to(Scheme scheme, const std::string& name) {
  if (name == "mood_fallback" || name.starts_with("source_")) return scheme == Scheme::petsc_ts;
  if (name.starts_with("mood")) return !facts_of(scheme).has_mood;
  return is_ts_option(name) && scheme != Scheme::petsc_ts;
}

/// Drops the options that are meant for the other schemes of the study.
OptionSet options_for(const Option& scheme, const std::vector<Option>& schemes,
                      const OptionSet& options) {
  OptionSet own = options;
  for (const auto& entry : options.all()) {
    const auto foreign = [&](const Option& to) { return foreign_to(scheme_of(to), entry.first); };
    if (foreign(scheme) && !std::ranges::all_of(schemes, foreign)) own.remove(entry.first);
  }
  own.add(scheme);
  return own;
}

/// The values that a study gives to one option, each as an option that overrides the case.
std::vector<Option> variations(OptionReader& reader, const std::string& name,
                               const std::string& list_name) {
  const Option& option = *reader.take_one_of({name, list_name});
  if (option.name == name) return {option};
  std::vector<Option> items = items_of(option);
  std::set<std::string> seen;
  for (Option& item : items) {
    if (!seen.insert(lower_case(text_of(item))).second) throw item.error("is listed twice");
    item.name = name;
    item.layer = Layer::study;
  }
  return items;
}

std::vector<Settings> refinements(const Comm& comm, OptionSet options, int levels,
                                  Console& console) {
  std::vector<Settings> series{read_settings(comm, options, console, "none")};
  const Settings coarsest = series[0];
  options.remove("da_refine");
  for (int level = 1; level <= levels; ++level) {
    const auto set = [&](const char* name, double value) {
      options.add(Option{name, value_text(value), Layer::study,
                         fmt::format("grid {} of -levels", level + 1)});
    };
    set("cells", std::ldexp(static_cast<double>(coarsest.grid.cells), level));
    if (coarsest.grid.is_planar())
      set("cells_y", std::ldexp(static_cast<double>(coarsest.grid.cells_y), level));
    if (coarsest.time.dt) set("dt", std::ldexp(*coarsest.time.dt, -level));
    series.push_back(read_settings(comm, options, console, "none"));
  }
  return series;
}

}  // namespace

ConvergenceSettings read_convergence_settings(const Comm& comm, OptionSet options,
                                              Console& console) {
  OptionSet complete = options;
  add_defaults(complete);
  OptionReader reader(complete, console);
  ConvergenceSettings study;
  study.levels = static_cast<int>(integer_of(reader.require("levels"), 2, 30));
  study.table = read_table(reader);
  const Option command{"convergence", {}, Layer::command_line, ""};
  const Option* const output = reader.take("output");
  const bool no_output = output != nullptr && lower_case(text_of(*output)) == "none";
  for (const std::string name :
       {"output", "output_interval", "output_times", "output_fields", "probes", "probes_y",
        "probe_every", "exact_output", "exact_errors", "io_hints", "summary", "restart",
        "restart_snapshot", "max_steps", "ts_max_steps", "max_wall_time", "checkpoint_interval"}) {
    if (name != "output" || !no_output)
      reader.rule_out(name, command,
                      "convergence runs each grid to -final_time and writes only its -table");
    options.remove(name);
  }
  const Option* const estimate = reader.take("error_estimate");
  if (estimate != nullptr && lower_case(text_of(*estimate)) != "off")
    reader.rule_out("error_estimate", command, "convergence measures the errors itself");
  options.remove("error_estimate");
  for (const char* name : {"levels", "table", "schemes", "epsilons"}) options.remove(name);
  // Without a model, there is a more basic complaint to come.
  const Option* const end = reader.take_one_of({"final_time", "ts_max_time"});
  if (end != nullptr ? real_of(*end) == 0 : complete.has("model"))
    throw InputError("convergence needs a -final_time above 0");

  const std::vector<Option> epsilons = variations(reader, "epsilon", "epsilons");
  const std::vector<Option> schemes = variations(reader, "scheme", "schemes");
  for (const Option& scheme : schemes) {
    OptionSet varied = options_for(scheme, schemes, options);
    std::set<std::string> seen;
    for (const Option& epsilon : epsilons) {
      varied.add(epsilon);
      study.series.push_back(refinements(comm, varied, study.levels, console));
      const Settings& settings = study.series.back()[0];
      if (seen.insert(value_text(settings.resolved.at("epsilon"))).second) continue;
      throw reader.require("epsilons")
          .error(settings.model.type.relaxed == 0
                     ? fmt::format("model {} has no source, so every value gives the same run",
                                   settings.model.type.name)
                     : fmt::format("{} is listed twice", text_of(epsilon)));
    }
  }
  return study;
}

StabilitySettings read_stability_settings(OptionSet options, Console& console) {
  options.add(parse_options_text(stability_defaults, "the defaults", Layer::defaults));
  OptionReader reader(options, console);
  StabilitySettings study;
  for (const Option& option : variations(reader, "scheme", "schemes")) {
    study.schemes.push_back(scheme_of(option));
    if (!facts_of(study.schemes.back()).linear) {
      throw option.error(
          "its limiter makes this scheme nonlinear, so it has no amplification matrix.\nChoose "
          "cat2-ua, cat4-ua, cat2-tay, cat2-trap or first-order.");
    }
  }
  if (const Option* option = reader.take("mood_fallback"))
    study.fallback = static_cast<Fallback>(choice_of(*option, fallback_names));
  // These two may repeat what the analysis assumes anyway.
  for (const auto& [name, value] : {std::pair{"model", "xin-jin"}, std::pair{"mood", "off"}}) {
    const Option* const option = reader.take(name);
    if (option != nullptr && lower_case(text_of(*option)) != value)
      throw option->error("the analysis is linear, so it is of -model xin-jin with -mood off");
  }
  const Option& a = reader.require("model_a");
  study.a = distinct(a, reals_of(a));
  // The limit is at most 1/|a|, and larger values drown the step in rounding.
  if (std::ranges::any_of(study.a, [](double value) { return std::abs(value) > 100; }))
    throw a.error("each value must be from -100 to 100");
  const Option& stiffness = reader.require("stiffness");
  study.stiffness = distinct(stiffness, reals_of(stiffness, at_least(0), Infinity::allowed));
  study.table = read_table(reader);
  reader.refuse_untaken("stability takes -scheme or -schemes, -model_a, -stiffness and -table");
  return study;
}

}  // namespace catmood
