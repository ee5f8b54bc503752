#pragma once

#include <array>
#include <cstddef>
#include <type_traits>

#include "catmood/balance/products.hpp"
#include "catmood/plane/diagonals.hpp"

namespace catmood::plane {

/// cat4-ua, with the corners in the place of the faces. M is the average of a corner's four cells.
/// The deconvolution D takes δ²/24 off a flux along its own axis, and δ²/8 across it:
///
///     V = collocate(U, 0)                                     cells
///     V = collocate(M, -div(V))                               corners
///     V = collocate(U, -div(V))                               cells
///     V = collocate(M - (δx² + δy²) M / 8, -div D(V))         corners
///
/// The new state is the last node of collocate(U, -div D(V)). The passes follow each other row by
/// row, each a little behind the one before.
template <class S>
class Cat4Ua {
  using T = typename S::T;
  using At = typename S::At;
  using U = typename S::U;
  using Row = DiagonalRow<T, S::N, 3>;
  template <Index depth>
  using Rows = DiagonalRows<T, S::N, 3, depth>;

 public:
  static constexpr std::array weights = radau::a[2];
  /// As in Cat2Ua.
  static constexpr Index lead = 7;

  void corner_row(const S& step, TileFields in, Box cells, Index row, Row corners) const {
    const auto has_reached = [&](Index which, Index margin) {
      return which >= cells.rows.begin - margin;
    };
    const Range columns = cells.columns;
    sweep<T>(columns.grown(4), row + 3, [=, to = first_[row + 3]](At i) {
      store(step, to, step.solves(i).collocate(S::load(in, i)), i);
    });
    if (has_reached(row + 3, 3)) {
      pass<true>(step, columns.grown(3).faces(), row + 3, first_, second_[row + 3],
                 [=](At i) { return 0.25 * sum_around_corner<S>(in, i); });
    }
    if (has_reached(row + 2, 3)) {
      pass<false>(step, columns.grown(3), row + 2, second_, third_[row + 2],
                  [=](At i) { return S::load(in, i); });
    }
    if (has_reached(row + 1, 2))
      deconvolve(columns.grown(2), row + 1, third_, deconvolved_[row + 1]);
    if (has_reached(row + 1, 1)) {
      pass<true>(step, columns.grown(1).faces(), row + 1, deconvolved_, fourth_[row + 1],
                 [=](At i) { return at_corner(in, i); });
    }
    if (has_reached(row, 0)) deconvolve(columns.faces(), row, fourth_, corners);
  }

  /// With Δt G = factor × drop at each node.
  template <class Repaired = NoRepairs>
  static U update(const S& step, const U& old, const T& factor, const Nodes<T, S::N>& drop, At i,
                  [[maybe_unused]] Repaired cells = {}) {
    // As in one dimension, a repaired flux needs its own update to damp an oscillation.
    if constexpr (!std::is_same_v<Repaired, NoRepairs> && S::template Along<0>::may_oscillate) {
      if (step.x.oscillates())
        return step.updating(i).taylor(old, {factor, add_weighted(U{}, T(1), weights, drop)});
    }
    return step.updating(i).collocate(old, factor, drop, Nodal::end)[2];
  }

 private:
  static void store(const S& step, Row to, const Nodes<T, S::N>& V, At i) {
    unroll<3>([&](std::size_t node) { to.store_fluxes(step, node, V[node], i); });
  }

  /// Collocates from start(i), with the divergence of the fluxes of the pass before.
  template <bool to_corners, class Start>
  static void pass(const S& step, Range columns, Index row, const Rows<2>& from, Row to,
                   Start start) {
    constexpr Index left = to_corners ? -1 : 0;
    const Row below = from.row(row + left, row);
    const Row above = from.row(row + left + 1, row);
    sweep<T>(columns, row, [=](At i) {
      const auto drop = tabulate<3, U>(
          [&](std::size_t node) { return doubled_drop(below, above, node, i, left); });
      store(step, to, step.solves(i).collocate(start(i), step.x.dt_over_dx / 2, drop), i);
    });
  }

  /// M - (δx² + δy²) M / 8
  static U at_corner(TileFields in, At i) {
    const U inner = sum_around_corner<S>(in, i);
    const U outer = sum_around_corner<S>(in, i, 2, 1) + sum_around_corner<S>(in, i, 1, 2);
    return 0.25 * inner + Increment<T, S::N>{-1.0 / 32, outer + Increment<T, S::N>{-2, inner}};
  }

  /// Along a diagonal, D takes off (δx² + δy²) / 12, and adds (δx² - δy²) / 24 of the other's flux.
  static void deconvolve(Range columns, Index row, const Rows<3>& from, Row to) {
    const std::array rows{from.row(row - 1, row), from[row], from.row(row + 1, row)};
    sweep<T>(columns, row, [=](At i) {
      for (std::size_t n = 0; n < 3 * S::N; ++n) {
        const auto differences = [&](typename Row::Diagonal diagonal) {
          const auto at = [&](std::size_t which, Index right) {
            return i.load(rows[which].arrays(n / S::N, diagonal)[n % S::N], right);
          };
          const T in_x = at(1, -1) + at(1, 1);
          const T in_y = at(0, 0) + at(2, 0);
          const T laplacian = multiply_add(T(-4), at(1, 0), in_x + in_y);
          return std::array{multiply_add(T(-1.0 / 12), laplacian, at(1, 0)), in_x - in_y};
        };
        const std::array both{differences(Row::rising), differences(Row::falling)};
        for (const auto diagonal : {Row::rising, Row::falling}) {
          i.store(to.arrays(n / S::N, diagonal)[n % S::N],
                  multiply_add(T(1.0 / 24), both[1 - diagonal][1], both[diagonal][0]));
        }
      }
    });
  }

  /// The fluxes of the four passes, and D of the third.
  Rows<2> first_;
  Rows<2> second_;
  Rows<3> third_;
  Rows<2> deconvolved_;
  Rows<3> fourth_;
};

}  // namespace catmood::plane
