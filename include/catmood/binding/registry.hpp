#pragma once

#include <deque>

#include "catmood/binding/equations.hpp"

namespace catmood {

/// The built-in models, then those that the program added.
const std::deque<ModelType>& known_models();

/// Throws InputError if the name is taken, or the model's own names clash.
void add_model(ModelType type);

}  // namespace catmood
