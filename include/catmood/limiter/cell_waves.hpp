#pragma once

#include <cstddef>

#include "catmood/core/sweep.hpp"
#include "catmood/limiter/waves.hpp"

namespace catmood {

/// Q and its Waves in each cell.
template <class S>
struct CellWaves {
  using T = typename S::T;
  using At = typename S::At;
  static constexpr std::size_t N = S::N;
  static constexpr bool relaxes = relaxed_count<typename S::ModelType> > 0;
  enum Trait : std::size_t { slow, fast, exact, damping, count };
  static constexpr std::size_t rows = N + count + (Large<typename S::ModelType> ? 0 : N * N);

  Fields arrays;

  void keep(At i, [[maybe_unused]] const typename S::U& Q,
            const Waves<typename S::Here, T>& waves) const {
    i.store(arrays.from_field(N), State<T, 3>{waves.slow, waves.fast, select(waves.exact, 1, 0)});
    if constexpr (relaxes) {
      i.store(arrays, Q);
      i.store(arrays[N + damping], waves.damping);
    }
    if constexpr (!Large<typename S::ModelType>) {
      const WaveFamilies<T, N> families = waves.jacobian.families();
      unroll<N>([&](std::size_t j) { i.store(column(j), families.C.columns[j]); });
    }
  }
  [[nodiscard]] typename S::U Q([[maybe_unused]] const S& step, [[maybe_unused]] Fields in,
                                At i) const {
    if constexpr (relaxes)
      return S::load(arrays, i);
    else
      return step.in_cell(i).mean(S::load(in, i));
  }
  [[nodiscard]] const double* operator[](Trait trait) const { return arrays[N + trait]; }
  [[nodiscard]] WaveFamilies<T, N> families(At i) const {
    return {Matrix<T, N>::from_columns([&](std::size_t j) { return S::load(column(j), i); })};
  }

 private:
  [[nodiscard]] Fields column(std::size_t j) const { return arrays.from_field(N + count + j * N); }
};

}  // namespace catmood
