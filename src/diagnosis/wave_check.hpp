#pragma once

#include <string>

#include "catmood/binding/equations.hpp"
#include "grid/domain.hpp"

namespace catmood {

/// What is wrong with the waves of a sample of cells, as sentences; empty if nothing.
struct WaveFaults {
  std::string not_hyperbolic;
  std::string speeds_too_slow;
};

/// Collective. Compares the eigenvalues of ∂F/∂U + B with the real axis, and with `speeds`.
WaveFaults check_waves(const Domain& domain, const Equations& equations, const ModelType& type);

}  // namespace catmood
