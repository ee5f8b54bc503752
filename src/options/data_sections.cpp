#include <fmt/format.h>

#include "models/names.hpp"
#include "options/catalog.hpp"
#include "options/sections.hpp"
#include "support/text.hpp"

namespace catmood {
namespace {

/// The options that can give a field: its own, and those of the quantities that stand for it.
std::vector<std::string> options_for(const ModelType& type, std::size_t field,
                                     const std::string& prefix) {
  const std::vector<std::string> names = variable_names(type);
  std::vector<std::string> options;
  for (std::size_t variable = 0; variable < names.size(); ++variable) {
    if (field_of(type, variable) == field) options.push_back(prefix + lower_case(names[variable]));
  }
  return options;
}

/// At most one formula a field. Those from below `lowest` are overridden.
std::vector<VariableFormula> read_formulas(OptionReader& reader, const ModelType& type,
                                           const std::string& prefix, const std::string& argument,
                                           Layer lowest) {
  const std::vector<std::string> names = variable_names(type);
  for (const Option& option : reader.starting_with(prefix)) {
    const std::string name = option.name.substr(prefix.size());
    if (!option.typed_by_user() || !find_spec(option.name)->is_family() || find_name(names, name))
      continue;
    const auto guess = closest(name, names);
    throw option.error(fmt::format(
        "model {} has no such field or quantity. It has {}.{}", type.name, joined(names),
        guess ? fmt::format("\nDid you mean -{}{}?", prefix, *guess) : ""));
  }
  std::vector<VariableFormula> formulas;
  for (std::size_t field = 0; field < type.fields.size(); ++field) {
    const Option* const option = reader.take_one_of(options_for(type, field, prefix));
    if (option == nullptr || option->layer < lowest) continue;
    const std::string text = formula_of(*option, argument);
    formulas.push_back({find_name(names, option->name.substr(prefix.size())).value_or(0), text});
    reader.resolved[option->name] = text;
  }
  return formulas;
}

const Option& kind_option(OptionReader& reader, const std::string& side) {
  const Option* const own = reader.take("bc_" + side);
  if (own != nullptr && own->layer >= reader.options().find("bc")->layer) return *own;
  return reader.require("bc");
}

}  // namespace

InitialSettings read_initial_data(const Comm& comm, OptionReader& reader, const ModelType& type) {
  InitialSettings initial;
  const Option* const file = reader.take("init_file");
  initial.formulas =
      read_formulas(reader, type, "init_", "x", file != nullptr ? file->layer : Layer::defaults);
  read_init_file(comm, reader, type, initial);
  if (file != nullptr) return initial;
  for (std::size_t field = 0; field < type.conserved(); ++field) {
    const std::vector<std::string> names = options_for(type, field, "init_");
    if (reader.take_one_of(names) == nullptr) {
      throw InputError(fmt::format("no initial data for {}: give -{}, or -init_file",
                                   type.fields[field], joined(names, " or -")));
    }
  }
  return initial;
}

std::array<EndSettings, 2> read_ends(OptionReader& reader, const ModelType& type) {
  std::array<EndSettings, 2> ends;
  for (std::size_t side = 0; side < 2; ++side) {
    const std::string name = "bc_" + side_names[side];
    const Option& option = kind_option(reader, side_names[side]);
    ends[side].kind = reader.choice<Boundary>(option, name, boundary_names);
    if (ends[side].kind == Boundary::reflect && type.odd_fields.empty()) {
      throw option.error(fmt::format(
          "model {} does not say which fields a wall reverses (odd_fields)", type.name));
    }
    if (ends[side].kind == Boundary::dirichlet) {
      ends[side].formulas = read_formulas(reader, type, name + "_", "t", Layer::defaults);
      continue;
    }
    for (const Option& data : reader.starting_with(name + "_")) {
      reader.rule_out(data.name, option, fmt::format("it needs -{} dirichlet", name));
    }
  }
  // Given beside both sides' own options, -bc is their harmless default.
  choice_of(reader.require("bc"), boundary_names);
  if ((ends[0].kind == Boundary::periodic) != (ends[1].kind == Boundary::periodic)) {
    throw InputError(fmt::format(
        "-bc_left is {} and -bc_right is {}: either both ends are periodic, or neither",
        value_text(reader.resolved["bc_left"]), value_text(reader.resolved["bc_right"])));
  }
  return ends;
}

}  // namespace catmood
