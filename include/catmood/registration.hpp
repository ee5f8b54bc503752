#pragma once

// Public. Link to catmood::kernels, which sets the compiler flags that a model's kernels need.

#include "catmood/binding/bound_model.hpp"
#include "catmood/binding/registry.hpp"
#include "catmood/model.hpp"

namespace catmood {

/// Makes `-model NAME` select M in this program. Call it once, on every rank.
template <Model M>
void register_model() {
  add_model(model_type<M>());
}

}  // namespace catmood
