#pragma once

namespace catmood {

/// 1 / ε as w / e with both in [0, 1], so that ε = 0 and ε = ∞ are ordinary values.
template <class T>
struct Stiffness {
  T e;
  T w;
};

inline Stiffness<double> stiffness_of(double epsilon) {
  if (epsilon <= 1) return {epsilon, 1};
  return {1, 1 / epsilon};
}

}  // namespace catmood
