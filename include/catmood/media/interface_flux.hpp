#pragma once

#include <cstddef>

#include "catmood/media/bottleneck.hpp"

namespace catmood {

/// Which way the waves of a state go.
template <Model M, class T>
struct Upwind {
  static constexpr std::size_t N = field_count<M>;

  Matrix<T, N> jacobian;
  T speed;
  /// The sign of the Jacobian. It fades to 0 for waves below a hundredth of the `speed`.
  Matrix<T, N> sign;

  /// By the iteration of Newton and Schulz, which needs no eigenvectors.
  [[CATMOOD_FLATTEN, gnu::noinline]] static Upwind at(const Placed<M, T>& model,
                                                      const StateOf<M, T>& state) {
    const Matrix<T, N> A = flux_jacobian(model, state);
    const T speed = largest_speed(model, state);
    Matrix<T, N> sign = select(speed > 0, 1 / speed, 0) * A;
#pragma GCC unroll 1
    for (int iteration = 0; iteration < 14; ++iteration) {
      const Matrix<T, N> square = sign * sign;
      const auto unsettled = abs(trace(square) - trace(square, square)) > 1e-12;
      if (!any(unsettled)) break;
      const Matrix<T, N> next = T(0.5) * (sign * (T(3) - square));
      sign = Matrix<T, N>::from_columns(
          [&](std::size_t j) { return select(unsettled, next.columns[j], sign.columns[j]); });
    }
    return {A, speed, sign};
  }

  /// Takes a change of the flux to the change of state that makes it, less any standing waves.
  [[nodiscard]] Matrix<T, N> inverse() const {
    const Eliminated<T, N> magnitude(jacobian * sign - speed * (sign * sign - T(1)));
    return Matrix<T, N>::from_columns(
        [&](std::size_t j) { return select(speed > 0, magnitude.solve(sign.columns[j]), {}); });
  }

  /// 1 if waves pass to the other medium as they are, and 0 if it reflects much of them.
  [[nodiscard]] T transparency(const Upwind& other) const {
    const Matrix<T, N> contrast = sign - other.sign;
    return max(1 - 0.3 * abs(trace(contrast, contrast)), 0);
  }
};

/// The state at `to` that has the flux of U at `from`, by Newton's method; U if there is none
/// nearby.
template <Model M, class T>
[[gnu::noinline]] StateOf<M, T> with_same_flux(const StateOf<M, T>& U, const Placed<M, T>& from,
                                               const Placed<M, T>& to) {
  const auto wanted = from.flux(U);
  if (all(largest_magnitude(wanted - to.flux(U)) == 0)) return U;
  StateOf<M, T> V = U;
  for (int iteration = 0; iteration < 8; ++iteration) {
    const auto step = Upwind<M, T>::at(to, V).inverse() * (wanted - to.flux(V));
    V = V + step;
    if (all(largest_magnitude(step) <= 1e-9 * largest_magnitude(V)))
      return select(is_valid(to, V), V, U);
  }
  return U;
}

template <class T, std::size_t N>
struct InterfaceFlux {
  State<T, N> flux;
  /// Where it divides the way from left to right, for products.
  State<T, N> state;
  /// False if a wave turns round at the interface, or would leave an inadmissible state.
  typename T::Mask holds;
};

/// The flux between two media. It differs from that of each side only by waves that leave the
/// interface, with Σ the sign of a side's Jacobian:
///
///     (I + Σ_left) (𝓕 - F_left) + (I - Σ_right) (𝓕 - F_right) = 0
///
/// That solves a linear Riemann problem exactly (Bale, LeVeque, Mitran and Rossmanith, SIAM J. Sci.
/// Comput. 24, 2002), so it never makes energy, and it leaves a uniform flux alone. If only a
/// product depends on the medium, the same holds for the state in place of the flux.
template <Model M, class T>
[[CATMOOD_FLATTEN, gnu::noinline]] InterfaceFlux<T, field_count<M>> interface_flux(
    const Placed<M, T>& on_left, const StateOf<M, T>& left, const Placed<M, T>& on_right,
    const StateOf<M, T>& right) {
  if constexpr (field_count<M> == 1 && !HasProduct<M>) {
    const T flux = Bottleneck<M, T>::between(on_left, left[0], on_right, right[0]).flux;
    return {{flux}, {}, is_finite(flux)};
  } else if constexpr (LayeredProduct<M>) {
    const auto west = Upwind<M, T>::at(on_left, left).sign;
    const auto east = Upwind<M, T>::at(on_right, right).sign;
    const auto half = 0.5 * (left - right);
    const auto state =
        0.5 * (left + right) + solve(T(2) - (east - west), west * half + east * half);
    return {on_left.flux(state), state,
            abs(trace(east) - trace(west)) < 1 && is_valid(on_left, state) &&
                is_valid(on_right, state)};
  } else {
    const auto west = Upwind<M, T>::at(on_left, left);
    const auto east = Upwind<M, T>::at(on_right, right);
    auto F_left = on_left.flux(left);
    auto F_right = on_right.flux(right);
    if constexpr (HasProduct<M>) {
      const auto mean = 0.5 * (left + right);
      F_left = F_left + on_left.product(mean, left - mean);
      F_right = F_right + on_right.product(mean, right - mean);
    }
    const auto half = 0.5 * (F_left - F_right);
    const auto flux = 0.5 * (F_left + F_right) +
                      solve(T(2) - (east.sign - west.sign), west.sign * half + east.sign * half);
    return {flux, 0.5 * (left + right),
            abs(trace(east.sign) - trace(west.sign)) < 1 &&
                is_valid(on_left, left - (1 / west.speed) * (flux - F_left)) &&
                is_valid(on_right, right + (1 / east.speed) * (flux - F_right))};
  }
}

}  // namespace catmood
