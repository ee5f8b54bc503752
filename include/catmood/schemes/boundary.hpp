#pragma once

#include <array>
#include <cstddef>
#include <string_view>

#include "catmood/models/concept.hpp"
#include "catmood/schemes/stepper.hpp"

namespace catmood {

/// -1 for the fields that change sign in a mirror, 1 for the others.
template <Model M>
constexpr std::array<double, field_count<M>> mirror_signs() {
  std::array<double, field_count<M>> signs{};
  for (std::size_t f = 0; f < signs.size(); ++f) {
    signs[f] = 1;
    if constexpr (requires { M::odd_fields; }) {
      for (const std::string_view odd : M::odd_fields) {
        if (odd == M::fields[f]) signs[f] = -1;
      }
    }
  }
  return signs;
}

/// The physical boundaries as a tile sees them, during one step.
template <Model M>
class Ends {
  static constexpr std::size_t N = field_count<M>;

 public:
  /// `patch` is the patch's cells in the tile's numbering; `states` is [stage][side][field].
  Ends(std::array<Boundary, 2> kinds, Range patch, const double* states)
      : kinds_(kinds), patch_(patch), states_(states) {}

  /// The part of `cells` that does not lie beyond a physical boundary.
  [[nodiscard]] Range inside(Range cells) const {
    return cells.within({kinds_[0] == Boundary::periodic ? cells.begin : patch_.begin,
                         kinds_[1] == Boundary::periodic ? cells.end : patch_.end});
  }

  /// The part of `cells` that is not Dirichlet data.
  [[nodiscard]] Range unknown(Range cells) const {
    return cells.within({kinds_[0] == Boundary::dirichlet ? patch_.begin : cells.begin,
                         kinds_[1] == Boundary::dirichlet ? patch_.end : cells.end});
  }

  /// Fills the part of `cells` that lies beyond a physical boundary.
  void fill_ghosts(Fields U, Range cells, int stage = 0) const {
    const Range interior = inside(cells);
    fill(U, {cells.begin, interior.begin}, 0, stage);
    fill(U, {interior.end, cells.end}, 1, stage);
  }

 private:
  void fill(Fields U, Range ghosts, int side, int stage) const {
    static constexpr auto signs = mirror_signs<M>();
    const Index face = side == 0 ? patch_.begin : patch_.end;
    for (Index i = ghosts.begin; i < ghosts.end; ++i) {
      for (std::size_t f = 0; f < N; ++f) {
        if (kinds_[side] == Boundary::outflow) U[f][i] = U[f][face - side];
        if (kinds_[side] == Boundary::reflect) U[f][i] = signs[f] * U[f][2 * face - 1 - i];
        if (kinds_[side] == Boundary::dirichlet) U[f][i] = states_[(2 * stage + side) * N + f];
      }
    }
  }

  std::array<Boundary, 2> kinds_;
  Range patch_;
  const double* states_;
};

}  // namespace catmood
