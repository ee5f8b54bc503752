#pragma once

#include <cstddef>

#include "catmood/core/state.hpp"

namespace catmood {

/// A change of the state: factor × difference. The product is put off, so that the factor can go
/// into a constant or a fused multiply-add.
template <class T, std::size_t N>
struct Increment {
  T factor;
  State<T, N> difference;

  [[nodiscard]] State<T, N> value() const { return factor * difference; }

  friend Increment operator*(const T& part, const Increment& whole) {
    return {part * whole.factor, whole.difference};
  }
  friend State<T, N> operator+(const State<T, N>& state, const Increment& change) {
    return tabulate<N, T>(
        [&](std::size_t f) { return multiply_add(change.factor, change.difference[f], state[f]); });
  }
};

}  // namespace catmood
