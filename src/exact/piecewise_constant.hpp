#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "exact/exact_solution.hpp"

namespace catmood {

struct PiecewiseConstant {
  using CellState = std::array<double, 3>;  // zero beyond `fields`

  std::size_t fields = 0;
  std::vector<double> jumps;      // ascending; each is the first point of the piece to its right
  std::vector<CellState> values;  // one more than the jumps

  [[nodiscard]] std::size_t piece_at(double x) const {
    return static_cast<std::size_t>(std::ranges::upper_bound(jumps, x) - jumps.begin());
  }
  void operator()(double x, std::span<double> state) const {
    std::copy_n(values[piece_at(x)].begin(), fields, state.begin());
  }
};

struct RecognisedPieces {
  PiecewiseConstant pointwise;  // the formula's value at every double
  PiecewiseConstant essential;  // without isolated points, such as the 0 of sign(x)
};

// Nothing unless the initial data are finite and exactly constant between a few jumps.
std::optional<RecognisedPieces> recognise_pieces(const ExactProblem& problem, std::size_t fields);

}  // namespace catmood
