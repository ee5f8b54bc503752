#pragma once

// Public. All that a model's header needs; docs/models.md describes the interface.

// Without it, abs() of a parameter could be C's function of an int.
#include <stdlib.h>  // NOLINT(modernize-deprecated-headers)

#include <array>

#include "catmood/models/check.hpp"
#include "catmood/models/numbered.hpp"

/// Ends a model's header. It checks the model, and tells catmood-compile which type to build.
#define CATMOOD_MODEL(...) static_assert(::catmood::check_model<__VA_ARGS__>())
