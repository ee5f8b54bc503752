#include <fmt/format.h>

#include <algorithm>

#include "options/catalog.hpp"
#include "settings/sections/sections.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// The options of one kind of MOOD alone.
const std::vector<std::string> principle_options{"mood_eps1", "mood_eps2", "mood_fields"};
const std::vector<std::string> sharp_options{"mood_scales", "mood_sizes"};

/// One number for each name, or one for all; empty if the option is not given.
std::vector<double> read_for_each(OptionReader& reader, const std::string& option_name,
                                  const std::vector<std::string>& names) {
  const Option* const option = reader.take(option_name);
  if (option == nullptr) return {};
  std::vector<double> values = reals_of(*option, at_least(0));
  if (values.size() == 1) values.resize(names.size(), values[0]);
  if (values.size() != names.size()) {
    throw option->error("give one number, or one for each of {}. Write decimals with a point.",
                        joined(names));
  }
  reader.resolved[option_name] = list_value(values);
  return values;
}

void read_maximum_principle(OptionReader& reader, const ModelType& type, MethodSettings& method) {
  std::vector<std::string> names;
  const Option first_field{"mood_fields", type.fields[0], Layer::defaults, ""};
  const Option* const fields = reader.take("mood_fields");
  for (const Option& item : items_of(fields != nullptr ? *fields : first_field)) {
    const std::size_t field = choice_of(item, type.fields);
    if (std::ranges::count(method.watched_fields, field) > 0) throw item.error("is listed twice");
    method.watched_fields.push_back(field);
    names.push_back(type.fields[field]);
  }
  reader.resolved["mood_fields"] = joined(names, ",");

  method.eps1 = read_for_each(reader, "mood_eps1", names);
  method.eps2 = reader.real("mood_eps2", at_least(0));
}

/// Without -mood, an option that only `wide` and `paper` have stands for `wide`.
Option mood_option(OptionReader& reader) {
  if (const Option* given = reader.take("mood")) return *given;
  for (const std::string& name : principle_options) {
    const Option* const option = reader.find(name);
    if (option != nullptr && option->layer != Layer::defaults)
      return {"mood", "wide", Layer::defaults, ""};
  }
  return {"mood", "sharp", Layer::defaults, ""};
}

void read_mood(OptionReader& reader, const Option& scheme, const ModelType& type,
               MethodSettings& method) {
  const Option mood = mood_option(reader);
  const bool has_mood = facts_of(method.scheme).has_mood;
  const char* const no_mood = "MOOD belongs to the CAT schemes";
  if (has_mood) {
    method.mood = reader.choice<Mood>(mood, "mood", mood_names);
  } else if (static_cast<Mood>(choice_of(mood, mood_names)) != Mood::off) {
    reader.rule_out("mood", scheme, no_mood);
  }
  const auto rule_out = [&](const std::vector<std::string>& names, const char* owner) {
    std::string reason = has_mood ? "-mood is off" : no_mood;
    if (method.mood != Mood::off) reason = fmt::format("it belongs to {}", owner);
    for (const std::string& name : names) reader.rule_out(name, has_mood ? mood : scheme, reason);
  };
  if (method.mood == Mood::sharp) {
    method.ranges = read_for_each(reader, "mood_scales", type.fields);
    method.sizes = read_for_each(reader, "mood_sizes", type.fields);
  } else {
    rule_out(sharp_options, "-mood sharp");
  }
  if (method.mood == Mood::wide || method.mood == Mood::paper) {
    read_maximum_principle(reader, type, method);
  } else {
    rule_out(principle_options, "-mood wide and paper");
  }
}

void read_initial_layer(OptionReader& reader, const ModelType& type, MethodSettings& method) {
  static const std::vector<std::string> names{"auto", "resolve", "skip"};
  const Option* const given = reader.take("initial_layer");
  const Option choice = given != nullptr ? *given : Option{"initial_layer", "auto", {}, ""};
  // A restart file that does not name the option was computed without a graded start.
  if (type.relaxed > 0 && (given != nullptr || !reader.has("restart"))) {
    method.initial_layer = reader.choice<InitialLayer>(choice, "initial_layer", names);
  } else if (static_cast<InitialLayer>(choice_of(choice, names)) == InitialLayer::resolve) {
    reader.rule_out("initial_layer", Option{}, fmt::format("model {} has no source", type.name));
  }
  if (method.initial_layer == InitialLayer::skip) {
    reader.rule_out("initial_layer_times", choice, "there is no graded start");
  } else if (const Option* option = reader.take("initial_layer_times")) {
    const std::vector<double> times = reals_of(*option, at_least(0), Infinity::allowed);
    if (times.size() != 2 || times[0] > times[1] || times[0] == never)
      throw option->error("give the shortest relaxation time, and then the longest");
    method.layer_times = {times[0], times[1]};
    reader.resolved["initial_layer_times"] = list_value(times);
  }
}

void read_source_structure(OptionReader& reader, const ModelType& type, MethodSettings& method) {
  if (!type.has_several_rates()) {
    for (const char* name : {"relaxation_frequency", "relaxation_followers"}) {
      reader.rule_out(name, Option{},
                      fmt::format("model {} relaxes at one rate at most", type.name));
    }
    return;
  }
  if (method.scheme == Scheme::petsc_ts) {
    reader.rule_out("relaxation_frequency", reader.require("scheme"), "petsc-ts has its own step");
  } else if (reader.has("relaxation_frequency")) {
    method.frequency = reader.real("relaxation_frequency", at_least(0));
  }
  const Option* const followers = reader.take("relaxation_followers");
  if (followers == nullptr) return;
  method.followers.emplace();
  reader.resolved["relaxation_followers"] = followers->value.value_or("");
  if (followers->value == "none") return;
  const std::vector relaxed(type.fields.end() - static_cast<Index>(type.relaxed),
                            type.fields.end());
  for (const Option& item : items_of(*followers))
    method.followers->push_back(choice_of(item, relaxed));
}

/// Passes on the options that `belongs` picks, or rules them out if there is a reason.
void read_petsc_options(OptionReader& reader, bool (*belongs)(std::string_view),
                        const Option& decider, const char* reason_against, MethodSettings& method) {
  for (const Option& option : reader.starting_with("")) {
    if (!belongs(option.name)) continue;
    if (reason_against != nullptr) {
      reader.rule_out(option.name, decider, reason_against);
      continue;
    }
    method.petsc_options.push_back(*reader.take(option.name));
    if (how_kept(option.name) != Kept::no) reader.resolved[option.name] = option.value.value_or("");
  }
}

void read_source_solver(OptionReader& reader, const ModelType& type, MethodSettings& method) {
  const Option& solver = reader.require("source_solver");
  static const std::vector<std::string> names{"newton", "snes"};
  method.snes_everywhere = choice_of(solver, names) == 1;
  for (const Option& option : reader.starting_with("source_")) {
    const bool outranks = option.layer > solver.layer && option.layer != Layer::environment;
    if (is_source_option(option.name) && outranks) method.snes_everywhere = true;
  }
  reader.resolved["source_solver"] = names[method.snes_everywhere ? 1 : 0];
  if (method.snes_everywhere && type.relaxed == 0) {
    reader.console().warn("snes", "SNES has nothing to solve: model {} has no source", type.name);
  }
  const bool never_runs = !method.snes_everywhere && type.affine;
  read_petsc_options(
      reader, is_source_option, solver,
      never_runs ? "with -source_solver newton, this model never needs SNES" : nullptr, method);
}

}  // namespace

MethodSettings read_method(OptionReader& reader, const ModelSettings& model) {
  MethodSettings method;
  const Option& scheme = reader.require("scheme");
  method.scheme = reader.choice<Scheme>(scheme, "scheme", scheme_names);
  read_mood(reader, scheme, model.type, method);
  read_initial_layer(reader, model.type, method);
  read_source_structure(reader, model.type, method);

  if (method.scheme == Scheme::petsc_ts) {
    const char* const reason = "petsc-ts has its own flux and its own SNES (-snes_*)";
    for (const char* name : {"mood_fallback", "source_solver", "steps_at_once"})
      reader.rule_out(name, scheme, reason);
    read_petsc_options(reader, is_source_option, scheme, reason, method);
    read_petsc_options(reader, is_ts_option, scheme, nullptr, method);
    return method;
  }
  read_petsc_options(reader, is_ts_option, scheme,
                     "it needs -scheme petsc-ts. The SNES of a cell takes -source_snes_*.", method);
  method.fallback =
      reader.choice<Fallback>(reader.require("mood_fallback"), "mood_fallback", fallback_names);
  read_source_solver(reader, model.type, method);
  if (const Option* option = reader.take("steps_at_once")) {
    method.steps_at_once = static_cast<int>(integer_of(*option, 1, max_steps_at_once));
    if (method.steps_at_once > 1 && !model.type.constant_speeds) {
      throw option->error("the speeds of model {} vary, so each step must wait for its dt",
                          model.type.name);
    }
  }
  return method;
}

}  // namespace catmood
