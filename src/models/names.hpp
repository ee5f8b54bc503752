#pragma once

#include <span>
#include <string>
#include <vector>

#include "catmood/binding/equations.hpp"
#include "runtime/lists.hpp"

namespace catmood {

/// Throws InputError unless the model's names can serve as options, datasets and columns.
void check_names(const ModelType& type);

/// The fields, then the derived quantities. A "variable" is a place in this list.
std::vector<std::string> variable_names(const ModelType& type);
/// The names of some variables.
std::vector<std::string> names_of(const ModelType& type, std::span<const std::size_t> variables);
/// The names of the variables that can give a field: its own, then those of quantities.
std::vector<std::string> names_for(const ModelType& type, std::size_t field);
/// What a table may give besides x: the variables, the coefficients and epsilon.
std::vector<std::string> column_names(const ModelType& type);
/// The field that a variable is, or can be given instead of.
std::size_t field_of(const ModelType& type, std::size_t variable);
bool gives_field(const ModelType& type, std::span<const std::size_t> variables, std::size_t field);
/// Whether a mirror leaves the field as it is, so that none of it crosses a wall.
bool is_sealed_by_walls(const ModelType& type, std::size_t field, std::size_t axis = 0);
/// Whether the model says what a mirror does.
bool has_mirror(const ModelType& type, std::size_t axis);

/// "rho = 1, m = 0, z = 0.5"
std::string state_text(const ModelType& type, std::span<const double> state);
/// "q = 1, level = 2"
std::string assignments(const ModelType& type, std::span<const std::size_t> variables,
                        std::span<const double> values);
/// The same for data that are refused, and then what the model needs.
std::string values_text(const ModelType& type, std::span<const std::size_t> variables,
                        std::span<const double> values);

}  // namespace catmood
