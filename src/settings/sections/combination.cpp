#include <fmt/format.h>

#include "options/catalog.hpp"
#include "settings/sections/sections.hpp"

namespace catmood {
namespace {

/// What the case has that only some schemes can do; empty if nothing.
std::string special_need(const Settings& settings) {
  const ModelType& type = settings.model.type;
  if (!settings.model.forcing.empty()) return "-forcing_*";
  if (type.has_product) return fmt::format("the products of model {}", type.name);
  if (!type.coefficients.empty()) return fmt::format("the coefficients of model {}", type.name);
  if (!type.sourced.empty()) return fmt::format("the non-stiff source of model {}", type.name);
  if (type.uses_places) return fmt::format("model {}, which depends on x or t", type.name);
  if (type.allows_vacuum) return fmt::format("the vacuum states of model {}", type.name);
  // Stages within a step would need the waves at the end anew.
  if (settings.has_end(Boundary::characteristic) && !facts_of(settings.method.scheme).has_mood)
    return "-bc characteristic";
  return {};
}

void check_plane(const OptionReader& reader, const Settings& settings) {
  const MethodSettings& method = settings.method;
  if (!facts_of(method.scheme).planar) {
    throw reader.find("scheme")->error(
        "two dimensions lack this scheme.\nUse cat2-ua, cat4-ua or first-order.");
  }
  if (method.mood == Mood::wide || method.mood == Mood::paper) {
    throw InputError(fmt::format("two dimensions lack -mood {} and its options.\nUse sharp or off.",
                                 value_text(reader.resolved.at("mood"))));
  }
  if (method.steps_at_once > 1)
    throw reader.find("steps_at_once")->error("two dimensions take one step at a time");
}

}  // namespace

void check_dimensions(OptionReader& reader, const ModelSettings& model) {
  if (!model.type.is_planar()) {
    for (const Option& option : reader.starting_with("")) {
      const OptionSpec* const spec = find_spec(option.name);
      if (spec == nullptr || spec->section != "Two dimensions") continue;
      reader.rule_out(
          option.name, *reader.find("model"),
          fmt::format("model {} has one dimension, since it has no flux_y", model.type.name));
    }
    return;
  }
  if (model.epsilon_varies())
    throw reader.require("epsilon").error("two dimensions lack an epsilon that varies");
  for (const Option& option : reader.starting_with("forcing_")) {
    if (reader.resolved.contains(option.name)) throw option.error("two dimensions lack a forcing");
  }
  for (const std::string& side : side_names) {
    if (const Option* table = reader.find("bc_" + side + "_file"))
      throw table->error(
          "two dimensions lack tables of boundary data. Give formulas in x, y and t.");
  }
}

void check_combination(const OptionReader& reader, const Settings& settings) {
  const auto option = [&](const std::string& name) { return *reader.find(name); };
  const MethodSettings& method = settings.method;
  if (settings.grid.is_planar()) check_plane(reader, settings);
  if (const std::string need = special_need(settings);
      !need.empty() && !facts_of(method.scheme).balances) {
    throw option("scheme").error(
        "this scheme does not support {}.\nUse cat2-ua, cat4-ua or first-order.", need);
  }
  if ((settings.model.type.schemes & bit_of(method.scheme)) == 0) {
    throw option("scheme").error(
        fmt::format("model {} was compiled without this scheme.\nCompile it again, without "
                    "-schemes or CATMOOD_SCHEMES.",
                    settings.model.type.name));
  }
  if (method.steps_at_once > 1 && settings.steps_wait_for_data()) {
    throw option("steps_at_once")
        .error("with a forcing in t or -bc characteristic, each step must wait for its data");
  }
  if (method.snes_everywhere && settings.model.type.has_rate) {
    throw InputError(fmt::format(
        "model {} gives its `rate`, so its source is solved in closed form and has no use for SNES",
        settings.model.type.name));
  }
  for (std::size_t side = 0; side < 2; ++side) {
    const auto& table = settings.ends[side].table;
    const double end = settings.time.final_time == never ? 0 : settings.time.final_time;
    if (!table || (table->reaches(0) && table->reaches(end))) continue;
    throw option("bc_" + side_names[side] + "_file")
        .error("the table spans t = {} to {}, and the run needs 0 to {}", table->first_time(),
               table->last_time(), end);
  }
}

}  // namespace catmood
