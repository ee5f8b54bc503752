#pragma once

#include "catmood/binding/bound_model.hpp"
#include "catmood/binding/this_build.hpp"

#ifdef __FAST_MATH__
#error "catmood: -ffast-math and -Ofast remove the checks for NaN that MOOD relies on"
#endif

/// The two symbols that `-model FILE.so` looks for. catmood-compile writes the call.
#define CATMOOD_PLUGIN(Type, source_hash)                                                \
  extern "C" {                                                                           \
  [[gnu::visibility("default")]] extern const catmood::BuildStamp catmood_plugin_stamp = \
      catmood::this_build;                                                               \
  [[gnu::visibility("default")]] void catmood_plugin_model(catmood::ModelType* type) {   \
    *type = catmood::model_type<Type>();                                                 \
    type->fingerprint = source_hash;                                                     \
  }                                                                                      \
  }
