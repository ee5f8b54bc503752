#pragma once

#include <cstddef>

#include "catmood/core/state.hpp"
#include "catmood/models/bound.hpp"

namespace catmood {

/// A function a(x) that a model reads. It becomes the option -coef_NAME.
struct Coefficient {
  const char* name;
  /// Everywhere, by default.
  double value;
  const char* help;
  Bound bound{};
};

/// Where and when a state is. A model has A coefficients.
template <class T, std::size_t A = 0>
struct Place {
  T x;
  T t;
  State<T, A> a;
  /// da/dx
  State<T, A> slope;
};

}  // namespace catmood
