#pragma once

#include <algorithm>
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
  /// `grid` is the whole grid in the tile's numbering; `states` is [stage][side][field].
  Ends(const M& model, std::array<Boundary, 2> kinds, Range grid, const double* states)
      : model_(model), kinds_(kinds), grid_(grid), states_(states) {}

  /// The part of `cells` that does not lie beyond a physical boundary.
  [[nodiscard]] Range inside(Range cells) const {
    return cells.within({kinds_[0] == Boundary::periodic ? cells.begin : grid_.begin,
                         kinds_[1] == Boundary::periodic ? cells.end : grid_.end});
  }

  /// The part of `cells` that is not Dirichlet data.
  [[nodiscard]] Range unknown(Range cells) const {
    return cells.within({kinds_[0] == Boundary::dirichlet ? grid_.begin : cells.begin,
                         kinds_[1] == Boundary::dirichlet ? grid_.end : cells.end});
  }

  /// Fills the part of `cells` that lies beyond a physical boundary.
  void fill_ghosts(Fields U, Range cells, int stage = 0) const {
    const Range interior = inside(cells);
    const std::array depths{interior.begin - cells.begin, cells.end - interior.end};
    // Layer by layer: on a very short grid, a ghost mirrors a ghost of the other end.
    for (Index depth = 0; depth < std::max(depths[0], depths[1]); ++depth) {
      if (depth < depths[0]) fill(U, grid_.begin - 1 - depth, 0, stage);
      if (depth < depths[1]) fill(U, grid_.end + depth, 1, stage);
    }
  }

  /// Closes the walls among these faces, at each of the flux's `nodes`. Mirrored ghosts alone would
  /// leak where the source has a direction, as gravity has.
  void seal(Fields flux, Range faces, std::size_t nodes = 1) const {
    for (int side = 0; side < 2; ++side) {
      if (kinds_[side] != Boundary::reflect || !faces.contains(face(side))) continue;
      for (std::size_t f = 0; f < nodes * N; ++f) {
        if (signs[f % N] > 0) flux[f][face(side)] = 0;
      }
    }
  }

 private:
  static constexpr auto signs = mirror_signs<M>();

  [[nodiscard]] Index face(int side) const { return side == 0 ? grid_.begin : grid_.end; }

  void fill(Fields U, Index ghost, int side, int stage) const {
    if (kinds_[side] == Boundary::dirichlet) {
      extend_data(U, ghost, side, &states_[(2 * stage + side) * N]);
      return;
    }
    for (std::size_t f = 0; f < N; ++f) {
      U[f][ghost] = kinds_[side] == Boundary::outflow ? U[f][face(side) - side]
                                                      : signs[f] * U[f][2 * face(side) - 1 - ghost];
    }
  }

  /// The data stand at the end itself. The ghosts go on from there with the gentler of the two
  /// nearest slopes, as far as that is admissible, so a jump at the end sees the data alone.
  void extend_data(Fields U, Index ghost, int side, const double* data) const {
    const Index inwards = side == 0 ? 1 : -1;
    const Index edge = face(side) - side;
    const double distance = static_cast<double>((edge - ghost) * inwards) - 0.5;
    const auto state = tabulate<N, Scalar>([&](std::size_t f) {
      const Scalar outer = 2 * (data[f] - U[f][edge]);
      return data[f] + distance * minmod<Scalar>(outer, U[f][edge] - U[f][edge + inwards]);
    });
    const bool valid = all(is_valid(model_, state));
    for (std::size_t f = 0; f < N; ++f) {
      const double nearer = ghost + inwards == edge ? data[f] : U[f][ghost + inwards];
      U[f][ghost] = valid ? state[f].raw : nearer;
    }
  }

  const M& model_;
  std::array<Boundary, 2> kinds_;
  Range grid_;
  const double* states_;
};

}  // namespace catmood
