#pragma once

// Public. Link to catmood::kernels, which sets the compiler flags that a model's kernels need.

#include "catmood/binding/model_type.hpp"
#include "catmood/binding/registry.hpp"
#include "catmood/binding/this_build.hpp"
#include "catmood/model.hpp"

namespace catmood {

/// Makes `-model NAME` select M in this program. Call it once, on every rank. Throws InputError.
template <class M>
void register_model() {
  static_assert(check_model<M>());
  add_model(model_type<M>(), this_build);
}

}  // namespace catmood
