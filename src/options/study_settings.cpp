#include "options/study_settings.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "options/read_settings.hpp"
#include "options/sections.hpp"
#include "options/sources.hpp"
#include "options/syntax.hpp"
#include "support/text.hpp"

namespace catmood {
namespace {

constexpr std::string_view stability_defaults =
    "-scheme cat2-ua  -model_a 0,0.25,0.5,0.75,1  -stiffness 1e-4,1e-2,1,1e2,1e4,1e8";

TableSettings read_table(OptionReader& reader) {
  return {read_csv_path(reader, "table"), reader.flag("overwrite")};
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
  if (coarsest.time.final_time == 0) throw InputError("convergence needs a -final_time above 0");
  options.remove("da_refine");
  for (int level = 1; level <= levels; ++level) {
    const auto set = [&](const char* name, double value) {
      options.add(Option{name, value_text(value), Layer::study,
                         fmt::format("grid {} of -levels", level + 1)});
    };
    set("cells", std::ldexp(static_cast<double>(coarsest.grid.cells), level));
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
       {"output", "output_interval", "output_times", "output_fields", "probes", "probe_every",
        "exact_output", "summary", "restart", "restart_snapshot", "max_steps", "ts_max_steps",
        "max_wall_time", "checkpoint_interval"}) {
    if (name != "output" || !no_output)
      reader.rule_out(name, command,
                      "convergence runs each grid to -final_time and writes only its -table");
    options.remove(name);
  }
  for (const char* name : {"levels", "table", "schemes", "epsilons"}) options.remove(name);

  const std::vector<Option> epsilons = variations(reader, "epsilon", "epsilons");
  for (const Option& scheme : variations(reader, "scheme", "schemes")) {
    for (const Option& epsilon : epsilons) {
      OptionSet varied = options;
      varied.add({scheme, epsilon});
      study.series.push_back(refinements(comm, varied, study.levels, console));
    }
  }
  return study;
}

StabilitySettings read_stability_settings(OptionSet options, Console& console) {
  options.add(parse_options_text(stability_defaults, "the defaults", Layer::defaults));
  OptionReader reader(options, console);
  StabilitySettings study;
  for (const Option& option : variations(reader, "scheme", "schemes")) {
    study.schemes.push_back(static_cast<Scheme>(choice_of(option, scheme_names)));
    if (study.schemes.back() == Scheme::imex_rk2 || study.schemes.back() == Scheme::petsc_ts) {
      throw option.error(
          "its limiter makes this scheme nonlinear, so it has no amplification matrix.\nChoose "
          "cat2-ua, cat2-tay, cat2-trap or first-order.");
    }
  }
  if (const Option* option = reader.take("mood_fallback"))
    study.fallback = static_cast<Fallback>(choice_of(*option, fallback_names));
  // These two may repeat what the analysis assumes anyway.
  if (const Option* option = reader.take("model"))
    choice_of(*option, std::vector<std::string>{"xin-jin"});
  if (const Option* option = reader.take("mood"))
    choice_of(*option, std::vector<std::string>{"off"});
  study.a = reals_of(reader.require("model_a"));
  study.stiffness = reals_of(reader.require("stiffness"), at_least(0), Infinity::allowed);
  study.table = read_table(reader);
  reader.refuse_untaken("stability takes -scheme or -schemes, -model_a, -stiffness and -table");
  return study;
}

}  // namespace catmood
