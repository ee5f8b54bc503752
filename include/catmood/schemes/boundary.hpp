#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "catmood/schemes/carry.hpp"
#include "catmood/schemes/extrapolation.hpp"
#include "catmood/schemes/stepper.hpp"

namespace catmood {

/// The physical boundaries as a tile sees them, during one step.
template <Model M>
class Ends {
  static constexpr std::size_t N = field_count<M>;
  using Here = Placed<M, Scalar>;
  using Cell = State<Scalar, N>;

 public:
  /// For the tile that begins at cell `start` of the patch. `states` is [stage][side][field].
  Ends(const M& model, const Patch& patch, Index start, double time, const double* states)
      : model_(model),
        kinds_(patch.ends),
        grid_{patch.grid.begin - start, patch.grid.end - start},
        places_(patch.places.from_if_any(start)),
        face_places_(patch.face_places.from_if_any(start)),
        fits_cubics_(patch.fits_cubics),
        time_(time),
        states_(states) {}

  /// The part of `cells` that does not lie beyond a physical boundary.
  [[nodiscard]] Range inside(Range cells) const {
    return cells.within({kinds_[0] == Boundary::periodic ? cells.begin : grid_.begin,
                         kinds_[1] == Boundary::periodic ? cells.end : grid_.end});
  }

  /// The part of `cells` that is not boundary data.
  [[nodiscard]] Range unknown(Range cells) const {
    return cells.within({has_state(kinds_[0]) ? grid_.begin : cells.begin,
                         has_state(kinds_[1]) ? grid_.end : cells.end});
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
        if (Mirror<M>::signs[f % N] > 0 && Mirror<M>::images[f % N] == f % N)
          flux[f][face(side)] = 0;
      }
    }
  }

 private:
  [[nodiscard]] Index face(int side) const { return side == 0 ? grid_.begin : grid_.end; }

  [[nodiscard]] Here cell(Index i) const { return Here::at(model_, places_, time_, i); }
  static Cell read(Fields U, Index i) {
    return tabulate<N, Scalar>([&](std::size_t f) { return U[f][i]; });
  }

  /// Ghosts are carried to their own places, so that a state of rest goes on beyond the end.
  [[gnu::noinline]] void fill(Fields U, Index ghost, int side, int stage) const {
    const Index edge = face(side) - side;
    Cell state;
    if (has_state(kinds_[side])) {
      state = extended_data(U, ghost, side, &states_[(2 * stage + side) * N]);
    } else if (kinds_[side] == Boundary::outflow) {
      state = carry_with_discharge(read(U, edge), cell(edge), cell(ghost));
    } else {
      const Index image = 2 * face(side) - 1 - ghost;
      state = carry_with_discharge(tabulate<N, Scalar>([&](std::size_t f) {
                                     return Mirror<M>::signs[f] * U[Mirror<M>::images[f]][image];
                                   }),
                                   cell(image), cell(ghost));
    }
    for (std::size_t f = 0; f < N; ++f) U[f][ghost] = state[f].raw;
  }

  /// The data stand at the end itself. The ghosts go on from there as far as that is admissible:
  /// by a cubic, or else by the gentler of the two nearest slopes, so that a jump at the end sees
  /// the data alone.
  [[nodiscard]] Cell extended_data(Fields U, Index ghost, int side, const double* values) const {
    const Index inwards = side == 0 ? 1 : -1;
    const Index edge = face(side) - side;
    const Here end = Here::at(model_, face_places_, time_, face(side));
    const auto at_end = [&](Index i) { return carry_with_discharge(read(U, i), cell(i), end); };
    const Cell data = tabulate<N, Scalar>([&](std::size_t f) { return values[f]; });
    std::array<Cell, EndCubic::cells> inside{};
    for (Index n = 0; n < (fits_cubics_ ? std::ssize(inside) : 2); ++n)
      inside[n] = at_end(edge + n * inwards);
    const double distance = static_cast<double>((edge - ghost) * inwards) - 0.5;
    Cell state;
    for (std::size_t f = 0; f < N; ++f) {
      const auto cells =
          tabulate<EndCubic::cells, double>([&](std::size_t n) { return inside[n][f].raw; });
      state[f] = values[f] + distance * gentler(2 * (values[f] - cells[0]), cells[0] - cells[1]);
      if (const EndCubic cubic(values[f], cells); fits_cubics_ && cubic.fits())
        state[f] = cubic(distance);
    }
    if (!all(is_valid(end, state)))
      state = ghost + inwards == edge ? data : at_end(ghost + inwards);
    return carry_with_discharge(state, end, cell(ghost));
  }

  const M& model_;
  std::array<Boundary, 2> kinds_;
  Range grid_;
  Fields places_;
  Fields face_places_;
  bool fits_cubics_;
  double time_;
  const double* states_;
};

}  // namespace catmood
