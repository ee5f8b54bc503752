#include "models/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "catmood/errors.hpp"
#include "support/text.hpp"

namespace catmood {
namespace {

bool is_word(const std::string& name, std::string_view also_allowed) {
  return !name.empty() && std::isalpha(static_cast<unsigned char>(name[0])) != 0 &&
         std::ranges::all_of(name, [&](char c) {
           return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
                  also_allowed.find(c) != std::string_view::npos;
         });
}

}  // namespace

void check_names(const ModelType& type) {
  const auto refuse = [&](const std::string& name, const char* cause) {
    throw InputError(fmt::format("model {}: the name {} {}", type.name, shown(name), cause));
  };
  const auto check_list = [&](const std::vector<std::string>& names,
                              std::vector<std::string> taken) {
    for (const std::string& name : names) {
      if (!is_word(name, "_")) refuse(name, "must be a letter, then letters, digits and _");
      if (find_name(taken, name))
        refuse(name, "is reserved, or stands twice (case does not count)");
      taken.push_back(name);
    }
  };
  if (!is_word(type.name, "_-"))
    refuse(type.name, "must be a letter, then letters, digits, - and _");
  check_list(variable_names(type),
             {"x", "time", "step", "mood", "file", "columns", "snapshot", "probes", "state"});
  std::vector<std::string> parameters;
  parameters.reserve(type.parameters.size());
  for (const auto& parameter : type.parameters) {
    if (!parameter.bound.allows(parameter.value))
      refuse(parameter.name, "is of a parameter whose default lies outside its bound");
    parameters.push_back(parameter.name);
  }
  check_list(parameters, {});

  std::vector<std::string> referred_to = type.odd_fields;
  for (const auto& quantity : type.quantities) referred_to.push_back(quantity.instead_of);
  for (const std::string& name : referred_to) {
    if (std::ranges::count(type.fields, name) == 0) refuse(name, "is not one of its fields");
  }
}

std::vector<std::string> variable_names(const ModelType& type) {
  std::vector<std::string> names = type.fields;
  for (const auto& quantity : type.quantities) names.push_back(quantity.name);
  return names;
}

std::size_t field_of(const ModelType& type, std::size_t variable) {
  if (variable < type.fields.size()) return variable;
  const std::string& field = type.quantities[variable - type.fields.size()].instead_of;
  return static_cast<std::size_t>(std::ranges::find(type.fields, field) - type.fields.begin());
}

double mirror_sign(const ModelType& type, std::size_t field) {
  return std::ranges::count(type.odd_fields, type.fields[field]) > 0 ? -1 : 1;
}

std::string state_text(const ModelType& type, std::span<const double> state) {
  std::vector<std::string> entries;
  entries.reserve(state.size());
  for (std::size_t f = 0; f < state.size(); ++f)
    entries.push_back(fmt::format("{} = {:.6g}", type.fields[f], state[f]));
  return joined(entries);
}

}  // namespace catmood
