#include <fmt/format.h>

#include <cmath>

#include "catmood/binding/registry.hpp"
#include "models/names.hpp"
#include "models/plugin_loader.hpp"
#include "options/catalog.hpp"
#include "settings/sections/sections.hpp"
#include "storage/files.hpp"
#include "text/formula.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

std::vector<double> read_parameters(OptionReader& reader, const ModelType& type) {
  std::vector<double> values;
  for (const auto& parameter : type.parameters) {
    const std::string name = "model_" + lower_case(parameter.name);
    const Option* const option = reader.take(name);
    values.push_back(option != nullptr ? real_of(*option, parameter.bound) : parameter.value);
    reader.resolved[name] = values.back();
  }
  refuse_other_names(reader, type, "model_", "parameter", names_of(type.parameters));
  return values;
}

/// The value of a coefficient's option that stands for a column of -init_file.
constexpr std::string_view from_table = "table";

bool names_table(const Option& option) {
  return lower_case(trimmed(text_of(option))) == from_table;
}

void require_column(const Comm& comm, OptionReader& reader, const ModelType& type,
                    const Option& option, const std::string& name) {
  if (!reader.has("restart") && !find_name(init_file_columns(comm, reader, type), name))
    throw option.error("this needs an -init_file with a column {}", name);
}

void read_coefficients(const Comm& comm, OptionReader& reader, ModelSettings& model) {
  for (const auto& wanted : model.type.coefficients) {
    const std::string name = "coef_" + lower_case(wanted.name);
    CoefficientSettings coefficient{wanted.name, name, wanted.bound, value_text(wanted.value)};
    const Option* const option = reader.take(name);
    const Option* const file = reader.find("init_file");
    if (option != nullptr && names_table(*option)) {
      require_column(comm, reader, model.type, *option, wanted.name);
      coefficient.formula.clear();
    } else if ((option == nullptr || (file != nullptr && file->layer > option->layer)) &&
               find_name(init_file_columns(comm, reader, model.type), wanted.name)) {
      coefficient.formula.clear();
    } else if (option != nullptr) {
      coefficient.formula = formula_of(*option, "x");
    }
    reader.resolved[name] =
        coefficient.formula.empty() ? std::string(from_table) : coefficient.formula;
    model.coefficients.push_back(coefficient);
  }
  refuse_other_names(reader, model.type, "coef_", "coefficient", names_of(model.type.coefficients));
}

void read_forcing(OptionReader& reader, ModelSettings& model) {
  for (std::size_t field = 0; field < model.type.fields.size(); ++field) {
    const std::string name = "forcing_" + lower_case(model.type.fields[field]);
    if (const Option* option = reader.take(name)) {
      model.forcing.push_back({field, formula_of(*option, exact_variables(model.type))});
      reader.resolved[name] = model.forcing.back().text;
    }
  }
  refuse_other_names(reader, model.type, "forcing_", "field", model.type.fields);
}

void read_epsilon(const Comm& comm, OptionReader& reader, ModelSettings& model) {
  const Option& option = reader.require("epsilon");
  const bool table = names_table(option);
  const char* const variables = initial_variables(model.type);
  const std::string text = table ? std::string(from_table) : formula_of(option, variables);
  const Formula formula(table ? "x" : text, variables);
  if (formula.is_constant() && !(formula(0) >= 0)) throw option.error("must be from 0 to inf");
  if (model.type.relaxed == 0) {
    if (option.layer > Layer::restart && formula(0) != never) {
      reader.console().warn("epsilon", "-epsilon has no effect: model {} has no source",
                            model.type.name);
    }
    reader.resolved["epsilon"] = never;
  } else if (formula.is_constant()) {
    model.epsilon = std::abs(formula(0));  // turns -0 into 0
    reader.resolved["epsilon"] = model.epsilon;
  } else {
    if (table && find_name(variable_names(model.type), "epsilon"))
      throw option.error("the column epsilon is one of the model's own variables");
    if (table) require_column(comm, reader, model.type, option, "epsilon");
    model.coefficients.push_back({"epsilon", "epsilon", at_least(0), table ? "" : text});
    reader.resolved["epsilon"] = text;
  }
}

}  // namespace

void refuse_other_names(const OptionReader& reader, const ModelType& type,
                        const std::string& prefix, const char* kind,
                        const std::vector<std::string>& names) {
  const auto options =
      mapped(names, [&](const auto& name) { return "-" + prefix + lower_case(name); });
  for (const Option& option : reader.starting_with(prefix)) {
    const std::string name = option.name.substr(prefix.size());
    if (!option.typed_by_user() || !find_spec(option.name)->is_family() || find_name(names, name))
      continue;
    const auto guess = closest(name, names);
    throw option.error("model {} has no such {}. It has {}.{}", type.name, kind,
                       names.empty() ? "none" : joined(options),
                       guess ? fmt::format("\nDid you mean -{}{}?", prefix, *guess) : "");
  }
}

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
  const std::vector<std::string> names = names_of(known_models());
  const std::string plugin = "./" + text_of(option) + ".so";
  comm.on_root([&] {
    if (!find_name(names, text_of(option)) && file_exists(plugin))
      throw option.error("a plugin is named by its path, as in -model {}", plugin);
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
  read_coefficients(comm, reader, model);
  read_epsilon(comm, reader, model);
  read_forcing(reader, model);
  return model;
}

}  // namespace catmood
