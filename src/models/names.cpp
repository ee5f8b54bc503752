#include "models/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <numeric>

#include "catmood/errors.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// Any character beyond ASCII counts as a letter, as ρ is.
bool is_word(const std::string& name, std::string_view also_allowed) {
  const auto is_letter = [](unsigned char c) { return c > 127 || std::isalpha(c) != 0; };
  return !name.empty() && is_letter(name[0]) && std::ranges::all_of(name, [&](char c) {
    return is_letter(c) || (c >= '0' && c <= '9') || also_allowed.find(c) != std::string_view::npos;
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
  for (const auto& coefficient : type.coefficients) {
    if (!coefficient.bound.allows(coefficient.value))
      refuse(coefficient.name, "is of a coefficient whose default lies outside its bound");
    if (lower_case(coefficient.name) == "epsilon") refuse(coefficient.name, "is reserved");
  }
  std::vector<std::string> reserved{"x", "time", "step", "mood", "file", "probes", "state"};
  if (type.is_planar()) reserved.emplace_back("y");
  check_list(concatenated(variable_names(type), names_of(type.coefficients)), reserved);
  for (const auto& parameter : type.parameters) {
    if (!parameter.bound.allows(parameter.value))
      refuse(parameter.name, "is of a parameter whose default lies outside its bound");
  }
  check_list(names_of(type.parameters), {});
  if (!type.vacuum_threshold.empty() &&
      !find_name(names_of(type.parameters), type.vacuum_threshold))
    refuse(type.vacuum_threshold, "in `vacuum_threshold` is not one of its parameters");

  std::vector<std::string> referred_to = concatenated(type.odd_fields[0], type.odd_fields[1]);
  for (const auto& quantity : type.quantities) referred_to.push_back(quantity.instead_of);
  for (const std::string& name : referred_to) {
    if (std::ranges::count(type.fields, name) == 0) refuse(name, "is not one of its fields");
  }
}

std::vector<std::string> variable_names(const ModelType& type) {
  return concatenated(type.fields, names_of(type.quantities));
}

std::vector<std::string> names_of(const ModelType& type, std::span<const std::size_t> variables) {
  return mapped(variables, [names = variable_names(type)](std::size_t i) { return names[i]; });
}

std::vector<std::string> names_for(const ModelType& type, std::size_t field) {
  std::vector names{type.fields[field]};
  for (const auto& quantity : type.quantities) {
    if (quantity.instead_of == names[0]) names.push_back(quantity.name);
  }
  return names;
}

std::vector<std::string> column_names(const ModelType& type) {
  auto names = concatenated(variable_names(type), names_of(type.coefficients));
  if (!find_name(names, "epsilon")) names.emplace_back("epsilon");
  return names;
}

std::size_t field_of(const ModelType& type, std::size_t variable) {
  if (variable < type.fields.size()) return variable;
  const std::string& field = type.quantities[variable - type.fields.size()].instead_of;
  return static_cast<std::size_t>(std::ranges::find(type.fields, field) - type.fields.begin());
}

bool gives_field(const ModelType& type, std::span<const std::size_t> variables, std::size_t field) {
  return std::ranges::any_of(variables, [&](std::size_t i) { return field_of(type, i) == field; });
}

bool is_sealed_by_walls(const ModelType& type, std::size_t field, std::size_t axis) {
  return std::ranges::count(type.odd_fields[axis], type.fields[field]) == 0 &&
         type.mirror_images[axis][field] == field;
}

bool has_mirror(const ModelType& type, std::size_t axis) {
  for (std::size_t field = 0; field < type.fields.size(); ++field) {
    if (!is_sealed_by_walls(type, field, axis)) return true;
  }
  return false;
}

std::string state_text(const ModelType& type, std::span<const double> state) {
  std::vector<std::size_t> shown_fields(std::min<std::size_t>(state.size(), 10));
  std::iota(shown_fields.begin(), shown_fields.end(), 0);
  return assignments(type, shown_fields, state) + (state.size() > 10 ? ", ..." : "");
}

std::string assignments(const ModelType& type, std::span<const std::size_t> variables,
                        std::span<const double> values) {
  std::vector<std::string> given = names_of(type, variables);
  for (std::size_t i = 0; i < given.size(); ++i) given[i] += fmt::format(" = {:.6g}", values[i]);
  return joined(given);
}

std::string values_text(const ModelType& type, std::span<const std::size_t> variables,
                        std::span<const double> values) {
  return fmt::format("{}.\nModel {}{}{}.", assignments(type, variables, values), type.name,
                     type.description.empty() ? "" : ": ", type.description);
}

}  // namespace catmood
