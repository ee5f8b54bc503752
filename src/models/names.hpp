#pragma once

#include <span>
#include <string>
#include <vector>

#include "catmood/binding/equations.hpp"

namespace catmood {

/// Throws InputError unless the model's names can serve as options, datasets and columns.
void check_names(const ModelType& type);

/// The fields, then the derived quantities. A "variable" is a place in this list.
std::vector<std::string> variable_names(const ModelType& type);
/// The field that a variable is, or can be given instead of.
std::size_t field_of(const ModelType& type, std::size_t variable);
/// -1 for a field that changes sign in a mirror, else 1.
double mirror_sign(const ModelType& type, std::size_t field);

/// "rho = 1, m = 0, z = 0.5"
std::string state_text(const ModelType& type, std::span<const double> state);

}  // namespace catmood
