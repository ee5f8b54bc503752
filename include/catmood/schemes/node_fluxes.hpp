#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "catmood/core/increment.hpp"
#include "catmood/core/sweep.hpp"
#include "catmood/relaxation/radau.hpp"

namespace catmood {

/// Fluxes at the three nodes of a step, in cells or on faces, and their differences in x. A
/// `fixed_stride` between the arrays lets one register address them all.
template <class T, std::size_t N, Index fixed_stride = 0>
struct NodeFluxes {
  using U = State<T, N>;

  Fields arrays;
  /// The cell or face that the arrays' first entry stands for.
  Index first = 0;

  void store(At<T> i, const Nodes<T, N>& F) const {
    unroll<3>([&](std::size_t j) { At<T>{i.first - first, {}}.store(node(j), F[j]); });
  }

  /// F(i + left) - F(i + right)
  [[nodiscard]] Nodes<T, N> drop(At<T> i, Index left, Index right) const {
    return tabulate<3, U>([&](std::size_t j) { return at(j, i, left) - at(j, i, right); });
  }

  /// (F(i + left) + F(i + right)) / 2
  [[nodiscard]] Nodes<T, N> mean(At<T> i, Index left, Index right) const {
    return tabulate<3, U>([&](std::size_t j) { return 0.5 * (at(j, i, left) + at(j, i, right)); });
  }
  /// δ² of the mean of F(i + left) and the next.
  [[nodiscard]] Nodes<T, N> bend(At<T> i, Index left) const {
    return mean(i, left - 1, left + 2) - mean(i, left, left + 1);
  }

  /// F - δ²F / 24
  [[nodiscard]] Nodes<T, N> deconvolved(At<T> i) const {
    return tabulate<3, U>([&](std::size_t j) {
      const U second = (at(j, i, -1) + at(j, i, 1)) + Increment<T, N>{-2, at(j, i, 0)};
      return at(j, i, 0) + Increment<T, N>{-1.0 / 24, second};
    });
  }

  /// 24 times the drop of that across face i.
  [[nodiscard]] Nodes<T, N> deconvolved_drop_24(At<T> i) const {
    return tabulate<3, U>([&](std::size_t j) {
      return (at(j, i, 1) - at(j, i, -2)) + Increment<T, N>{27, at(j, i, -1) - at(j, i, 0)};
    });
  }

 private:
  [[nodiscard]] Fields node(std::size_t j) const {
    return Fields{arrays.origin, fixed_stride > 0 ? fixed_stride : arrays.stride}.from_field(j * N);
  }
  [[nodiscard]] U at(std::size_t j, At<T> i, Index offset) const {
    return i.template load<N>(node(j), offset - first);
  }
};

/// Room for NodeFluxes on so few cells that two such blocks stay in the first cache level.
template <class T, std::size_t N>
class NodeBlock {
 public:
  static constexpr Index cells = std::max<Index>(64, 600 / N / 8 * 8);

  /// It covers four cells more on each side, and whole packs.
  [[nodiscard]] auto for_cells(Range range) const {
    return NodeFluxes<T, N, stride>{{storage_.view()[0], stride}, (range.begin & -8) - 16};
  }

 private:
  static constexpr Index stride = cells + 40;
  FieldArrays storage_{1, 3 * N* stride, 0};
};

}  // namespace catmood
