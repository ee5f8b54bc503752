#include "report/description.hpp"

#include <nlohmann/json.hpp>

#include "catmood/version.hpp"
#include "text/text.hpp"

namespace catmood {

std::string description_of(const Settings& settings) {
  using Json = nlohmann::ordered_json;
  const ModelType& type = settings.model.type;
  Json description;
  description["version"] = CATMOOD_VERSION;
  for (const auto& [name, value] : settings.resolved)
    description["options"][name] = as_utf8(value_text(value));
  description["fields"] = type.fields;
  description["quantities"] = Json::array();
  for (const auto& quantity : type.quantities) description["quantities"].push_back(quantity.name);
  description["coefficients"] = Json::array();
  for (const auto& coefficient : type.coefficients)
    description["coefficients"].push_back(coefficient.name);
  description["quantities_need_grid"] =
      type.make(settings.model.parameters)->quantities_need_grid();
  description["fingerprint"] = type.fingerprint;
  description["summary"] = as_utf8(settings.output.summary_path);
  return description.dump(2);
}

}  // namespace catmood
