#include <fmt/format.h>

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

}  // namespace

void check_combination(const OptionReader& reader, const Settings& settings) {
  const auto option = [&](const std::string& name) { return *reader.find(name); };
  const MethodSettings& method = settings.method;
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
