#pragma once

#include "catmood/binding/model_type.hpp"
#include "catmood/binding/this_build.hpp"

/// The two symbols that `-model FILE.so` looks for. catmood-compile writes the call; its last
/// argument is the model's type, which may hold commas.
#define CATMOOD_PLUGIN(source_hash, ...)                                                 \
  extern "C" {                                                                           \
  [[gnu::visibility("default")]] extern const catmood::BuildStamp catmood_plugin_stamp = \
      catmood::this_build;                                                               \
  [[gnu::visibility("default")]] void catmood_plugin_model(catmood::ModelType* type) {   \
    *type = catmood::model_type<__VA_ARGS__>();                                          \
    type->fingerprint = source_hash;                                                     \
  }                                                                                      \
  }
