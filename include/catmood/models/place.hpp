#pragma once

#include <cstddef>

#include "catmood/core/state.hpp"
#include "catmood/models/bound.hpp"

namespace catmood {

/// A function a(x) that a model reads. It becomes the option -coef_NAME.
struct Coefficient {
  const char* name;
  /// The default, in every cell.
  double value;
  const char* help;
  Bound bound{};
};

/// Where and when a state is. `count` is the number of the model's coefficients.
template <class T, std::size_t count = 0>
struct Place {
  T x;
  T t;
  State<T, count> a;
  /// da/dx
  State<T, count> slope;
};

}  // namespace catmood
