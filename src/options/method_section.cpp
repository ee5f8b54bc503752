#include <fmt/format.h>

#include <algorithm>

#include "options/catalog.hpp"
#include "options/sections.hpp"
#include "support/text.hpp"

namespace catmood {
namespace {

void read_detector(OptionReader& reader, const ModelType& type, MethodSettings& method) {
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

  if (const Option* eps1 = reader.take("mood_eps1")) {
    method.eps1 = reals_of(*eps1, at_least(0));
    if (method.eps1.size() == 1) method.eps1.resize(names.size(), method.eps1[0]);
    if (method.eps1.size() != names.size()) {
      throw eps1->error(fmt::format(
          "give one number, or one for each of {}. Write decimals with a point.", joined(names)));
    }
    reader.resolved["mood_eps1"] = list_value(method.eps1);
  }
  method.eps2 = reader.real("mood_eps2", at_least(0));
}

void read_mood(OptionReader& reader, const Option& scheme, const ModelType& type,
               MethodSettings& method) {
  const Option& mood = reader.require("mood");
  const bool cat2 = method.scheme <= Scheme::cat2_trap;
  const char* const reason = cat2 ? "-mood is off" : "MOOD belongs to the CAT2 schemes";
  if (cat2) {
    method.mood = reader.choice<MoodBounds>(mood, "mood", mood_names);
  } else if (static_cast<MoodBounds>(choice_of(mood, mood_names)) != MoodBounds::off) {
    reader.rule_out("mood", scheme, reason);
  }
  if (method.mood != MoodBounds::off) {
    read_detector(reader, type, method);
  } else {
    for (const char* name : {"mood_eps1", "mood_eps2", "mood_fields"})
      reader.rule_out(name, cat2 ? mood : scheme, reason);
  }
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
    reader.console().warn(
        "snes", fmt::format("SNES has nothing to solve: model {} has no source", type.name));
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
      throw option->error(fmt::format(
          "the speeds of model {} vary, so each step must wait for its dt", model.type.name));
    }
  }
  return method;
}

}  // namespace catmood
