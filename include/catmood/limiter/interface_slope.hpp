#pragma once

#include <array>
#include <cstddef>

#include "catmood/limiter/slopes.hpp"
#include "catmood/media/interface_flux.hpp"

namespace catmood {

/// The slope of a cell near a jump of the medium. It comes from differences of the flux, which is
/// continuous there, each turned into the change of state that would make it in the cell's own
/// medium.
///
/// Beyond a face that reflects, the differences are those of other waves. The slope from the other
/// side then stands in, and a cell between two such faces has none.
template <class S>
[[CATMOOD_FLATTEN, gnu::noinline]] typename S::U interface_slope(const S& step, Fields in,
                                                                 const CellWaves<S>& waves,
                                                                 typename S::At i) {
  using T = typename S::T;
  using U = typename S::U;
  std::array<Upwind<typename S::ModelType, T>, 5> cells;
  std::array<U, 5> F;
#pragma GCC unroll 1
  for (Index n = 0; n < 5; ++n) {
    const U Q = waves.Q(step, in, {i.first + n - 2, i.wanted});
    cells[n] = Upwind<typename S::ModelType, T>::at(step.cell(i, n - 2), Q);
    F[n] = step.cell(i, n - 2).flux(Q);
  }
  const Matrix<T, S::N> inverse = cells[2].inverse();
  const auto rise = tabulate<4, U>([&](std::size_t n) { return inverse * (F[n + 1] - F[n]); });
  U slope;
  if constexpr (S::N == 1) {
    // A steeper one could leave the physical range, since the flux is not linear.
    slope = {minmod(rise[1][0], rise[2][0])};
  } else {
    const auto open =
        tabulate<4, T>([&](std::size_t n) { return cells[n].transparency(cells[n + 1]); });
    const auto parts = tabulate<4, std::array<U, 3>>(
        [&](std::size_t n) { return waves.families(i).split(rise[n]); });
    const auto of = [&](std::size_t family) {
      const auto on_side = [&](std::size_t own, std::size_t other, std::size_t beyond) {
        const U& near = parts[other][family];
        const U far = (2 * open[beyond]) * parts[beyond][family];
        return open[own] * parts[own][family] +
               ((1 - open[own]) * open[other]) *
                   tabulate<S::N, T>([&](std::size_t f) { return minmod(near[f], far[f]); });
      };
      return 2 * minmod(on_side(1, 2, 3), on_side(2, 1, 0), T(0.25));
    };
    slope = of(1) + (of(0) + of(2));
  }
  // Near a sonic point, a small change of the flux would pass for a large one of the state.
  const U centre = S::load(in, i);
  const State<T, 2> speeds = step.cell(i).speeds(centre);
  const auto is_near = [&](const U& edge) {
    const State<T, 2> change = step.cell(i).speeds(edge) - speeds;
    return is_valid(step.cell(i), edge) &&
           in_every<2>([&](std::size_t n) { return abs(change[n]) <= abs(speeds[n]) / 4; });
  };
  return select(is_near(centre - 0.5 * slope) && is_near(centre + 0.5 * slope), slope, U{});
}

}  // namespace catmood
