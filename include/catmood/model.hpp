#pragma once

// Public. All that a model's header needs; docs/models.md describes the interface.

#include <array>

#include "catmood/models/concept.hpp"

/// Ends a model's header. It checks the model, and tells catmood-compile which type to build.
#define CATMOOD_MODEL(Type) static_assert(::catmood::check_model<Type>())
