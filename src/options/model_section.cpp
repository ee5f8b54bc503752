#include <fmt/format.h>

#include <cmath>

#include "catmood/binding/registry.hpp"
#include "io/files.hpp"
#include "models/plugin_loader.hpp"
#include "options/sections.hpp"
#include "support/formula.hpp"
#include "support/text.hpp"

namespace catmood {
namespace {

std::vector<double> read_parameters(OptionReader& reader, const ModelType& type) {
  std::vector<std::string> names;
  std::vector<double> values;
  for (const auto& parameter : type.parameters) {
    const std::string name = "model_" + lower_case(parameter.name);
    const Option* const option = reader.take(name);
    values.push_back(option != nullptr ? real_of(*option, parameter.bound) : parameter.value);
    reader.resolved[name] = values.back();
    names.push_back("-" + name);
  }
  for (const Option& option : reader.starting_with("model_")) {
    if (!option.typed_by_user() || find_name(names, "-" + option.name)) continue;
    const auto guess = closest("-" + option.name, names);
    throw option.error(fmt::format("model {} has no such parameter. It has {}.{}", type.name,
                                   names.empty() ? "none" : joined(names),
                                   guess ? fmt::format("\nDid you mean {}?", *guess) : ""));
  }
  return values;
}

void read_epsilon(OptionReader& reader, ModelSettings& model) {
  const Option& option = reader.require("epsilon");
  const std::string text = formula_of(option, "x");
  const Formula formula(text, "x");
  if (formula.is_constant() && !(formula(0) >= 0)) throw option.error("must be from 0 to inf");
  if (model.type.relaxed == 0) {
    if (option.layer > Layer::restart && formula(0) != never) {
      reader.console().warn("epsilon", fmt::format("-epsilon has no effect: model {} has no source",
                                                   model.type.name));
    }
    reader.resolved["epsilon"] = never;
  } else if (formula.is_constant()) {
    model.epsilon = std::abs(formula(0));  // turns -0 into 0
    reader.resolved["epsilon"] = model.epsilon;
  } else {
    model.epsilon_formula = text;
    reader.resolved["epsilon"] = text;
  }
}

}  // namespace

ModelType model_type_of(const Comm& comm, const Option& option) {
  // A result file is data. Only the user may say which code to load.
  if (is_plugin_path(text_of(option)) && option.layer != Layer::restart) {
    ModelType type;
    comm.together([&] { type = load_plugin(text_of(option)); });
    const std::string first = comm.from_root([&] { return type.fingerprint; });
    comm.together([&] {
      if (type.fingerprint != first) throw option.error("the ranks see different plugins there");
    });
    return type;
  }
  std::vector<std::string> names;
  for (const ModelType& type : known_models()) names.push_back(type.name);
  const std::string plugin = "./" + text_of(option) + ".so";
  comm.on_root([&] {
    if (!find_name(names, text_of(option)) && file_exists(plugin))
      throw option.error(fmt::format("a plugin is named by its path, as in -model {}", plugin));
  });
  return known_models()[choice_of(option, names)];
}

ModelSettings read_model(const Comm& comm, OptionReader& reader) {
  const Option* const option = reader.take("model");
  if (option == nullptr) {
    throw InputError(
        "nothing to solve: give -problem NAME, -model NAME or -restart FILE.\n`catmood -help` "
        "lists the problems and the models.");
  }
  ModelSettings model;
  model.type = model_type_of(comm, *option);
  if (!model.type.fingerprint.empty()) model.plugin = text_of(*option);
  reader.resolved["model"] = model.type.name;
  model.parameters = read_parameters(reader, model.type);
  read_epsilon(reader, model);
  return model;
}

}  // namespace catmood
