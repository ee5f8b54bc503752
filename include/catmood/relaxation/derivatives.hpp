#pragma once

#include <cstddef>

#include "catmood/core/dense.hpp"
#include "catmood/core/dual.hpp"
#include "catmood/models/concept.hpp"

namespace catmood {

/// The state as dual numbers that vary along `direction` in the given fields only.
template <class T, std::size_t N>
State<Dual<T>, N> vary(const State<T, N>& state, const State<T, N>& direction, std::size_t begin,
                       std::size_t end) {
  return tabulate<N, Dual<T>>([&](std::size_t f) {
    return begin <= f && f < end ? Dual<T>(state[f], direction[f]) : Dual<T>(state[f]);
  });
}

template <class T, std::size_t N>
State<Dual<T>, N> vary_field(const State<T, N>& state, std::size_t field) {
  return vary(state, tabulate<N, T>([](std::size_t) { return 1.0; }), field, field + 1);
}

template <class T, std::size_t K>
State<T, K> slopes(const State<Dual<T>, K>& duals) {
  return tabulate<K, T>([&](std::size_t i) { return duals[i].slope; });
}

/// ∂R/∂U times a direction, counting its first `fields` entries only.
template <Model M, class T>
State<T, relaxed_count<M>> relaxation_along(const M& model, const StateOf<M, T>& state,
                                            const StateOf<M, T>& direction,
                                            std::size_t fields = field_count<M>) {
  return slopes(model.relaxation(vary(state, direction, 0, fields)));
}

/// R, and its Jacobian ∂R/∂r in the relaxed fields, for the price of the Jacobian.
template <Model M, class T>
struct LinearisedSource {
  static constexpr std::size_t K = relaxed_count<M>;
  State<T, K> R;
  Matrix<T, K> jacobian;

  LinearisedSource(const M& model, const StateOf<M, T>& state) {
    outlined_if<Large<M>>([&] {
      unroll<K>([&](std::size_t j) {
        const auto varied = model.relaxation(vary_field(state, conserved_count<M> + j));
        jacobian.columns[j] = slopes(varied);
        if (j == 0) R = tabulate<K, T>([&](std::size_t i) { return varied[i].value; });
      });
    });
  }
};

template <Model M, class T>
Matrix<T, relaxed_count<M>> relaxed_jacobian(const M& model, const StateOf<M, T>& state) {
  return LinearisedSource<M, T>(model, state).jacobian;
}

/// A column of ∂F/∂U + B, whose eigenvectors are the waves.
template <Model M, class T>
StateOf<M, T> wave_column(const M& model, const StateOf<M, T>& state, std::size_t field) {
  const StateOf<M, T> column = slopes(model.flux(vary_field(state, field)));
  if constexpr (HasProduct<M>) {
    // As dual numbers, the slopes that are zero cost nothing.
    return column +
           slopes(model.product(vary(state, state, 0, 0), vary_field(StateOf<M, T>{}, field)));
  }
  return column;
}

/// ∂F/∂U + B
template <Model M, class T>
Matrix<T, field_count<M>> flux_jacobian(const M& model, const StateOf<M, T>& state) {
  return Matrix<T, field_count<M>>::from_columns(
      [&](std::size_t j) { return wave_column(model, state, j); });
}

}  // namespace catmood
