#include "catmood/binding/registry.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "catmood/errors.hpp"
#include "models/built_in.hpp"
#include "models/names.hpp"
#include "models/plugin_loader.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

std::deque<ModelType>& registry() {
  static std::deque<ModelType> models{
      xin_jin_model(),       broadwell_model(),  euler_heat_model(),   euler_model(),
      shallow_water_model(), xin_jin_2d_model(), broadwell_2d_model(), euler_2d_model()};
  return models;
}

}  // namespace

const std::deque<ModelType>& known_models() { return registry(); }

void add_model(ModelType type, const BuildStamp& stamp) {
  if (const std::string cause = stamp_mismatch(stamp); !cause.empty()) {
    throw InputError(fmt::format(
        "model {} was built for {}.\nLink the code that registers it to catmood::kernels.",
        type.name, cause));
  }
  check_names(type);
  for (ModelType& known : registry()) {
    if (lower_case(known.name) != lower_case(type.name)) continue;
    // These names were free in the first release, so a program's own model may still take them.
    const std::array later{shallow_water_model(), xin_jin_2d_model(), broadwell_2d_model(),
                           euler_2d_model()};
    if (std::ranges::count(later, known.make, &ModelType::make) == 0)
      throw InputError(fmt::format("there is a model named {} already", type.name));
    known = std::move(type);
    return;
  }
  registry().push_back(std::move(type));
}

}  // namespace catmood
