#pragma once

#include <deque>

#include "catmood/binding/build_stamp.hpp"
#include "catmood/binding/equations.hpp"

namespace catmood {

/// The built-in models, then those that the program added.
const std::deque<ModelType>& known_models();

/// Throws InputError if the name is taken, the model's own names clash, or its kernels were
/// compiled unlike the library's.
void add_model(ModelType type, const BuildStamp& stamp);

}  // namespace catmood
