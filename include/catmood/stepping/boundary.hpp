#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "catmood/balance/carry.hpp"
#include "catmood/stepping/extrapolation.hpp"
#include "catmood/stepping/stepper.hpp"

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
        metered_(patch.metered),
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
    const std::array shares{depths[0] > 0 ? share_at(U, 0) : 1, depths[1] > 0 ? share_at(U, 1) : 1};
    // Layer by layer: on a very short grid, a ghost mirrors a ghost of the other end.
    for (Index depth = 0; depth < std::max(depths[0], depths[1]); ++depth) {
      if (depth < depths[0]) fill(U, grid_.begin - 1 - depth, 0, stage, shares[0]);
      if (depth < depths[1]) fill(U, grid_.end + depth, 1, stage, shares[1]);
    }
  }

  /// The rest_share() of the two cells at an end.
  [[nodiscard]] Scalar share_at([[maybe_unused]] Fields U, [[maybe_unused]] int side) const {
    if constexpr (Hydrostatic<M>) {
      const Index between = side == 0 ? grid_.begin + 1 : grid_.end - 1;
      // Thin water that leaves is no lake, which would go on below the end.
      const Index edge = face(side) - side;
      const Index inwards = side == 0 ? 1 : -1;
      const Cell state = read(U, edge);
      if (kinds_[side] != Boundary::reflect && flows(cell(edge), state, -inwards) &&
          all(carry(state, cell(edge), cell(edge - inwards))[0] > 2 * state[0]))
        return 0;
      return rest_share(read(U, between - 1), read(U, between),
                        [&](Index n) { return cell(between + n); });
    }
    return 1;
  }

  /// Closes the walls among these faces, and sets the fluxes that a table prescribes, at each of
  /// the flux's `nodes`. Mirrored ghosts alone would leak where the source has a direction, as
  /// gravity has.
  void set_end_fluxes(Fields flux, Range faces, std::size_t nodes = 1) const {
    for (int side = 0; side < 2; ++side) {
      if (metered_[side] != 0 && faces.contains(face(side))) meter(flux, side, nodes);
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

  /// Whether a layer that may dry moves that way, by more than a ripple would make it.
  static bool flows(const Here& here, const Cell& state, Index direction) {
    return AllowsVacuum<M> && all(here.flux(state)[0] * static_cast<double>(direction) >
                                  1e-3 * state[0] * largest_speed(here, state));
  }

  [[gnu::noinline]] void meter(Fields flux, int side, std::size_t nodes) const {
    const Cell state =
        tabulate<N, Scalar>([&](std::size_t f) { return states_[(2 + side) * N + f]; });
    const Cell F = Here::at(model_, face_places_, time_, face(side)).flux(state);
    for (std::size_t given = 0; given < std::min<std::size_t>(N, 64); ++given) {
      if ((metered_[side] >> given & 1) == 0) continue;
      if (!all(abs(F[0] - state[given]) <= 1e-12 * abs(F[0]))) continue;
      for (std::size_t node = 0; node < nodes; ++node)
        flux[node * N][face(side)] = state[given].raw;
    }
  }

  /// Ghosts are carried to their own places, so that a state of rest, or a uniform flow, goes on
  /// beyond the end.
  [[gnu::noinline]] void fill(Fields U, Index ghost, int side, int stage,
                              const Scalar& share) const {
    const Index edge = face(side) - side;
    Cell state;
    if (has_state(kinds_[side])) {
      state = extended_data(U, ghost, side, &states_[(2 * stage + side) * N], share);
    } else if (kinds_[side] == Boundary::outflow) {
      state = carry_with_discharge(read(U, edge), cell(edge), cell(ghost), share);
    } else {
      const Index image = 2 * face(side) - 1 - ghost;
      state = carry_with_discharge(tabulate<N, Scalar>([&](std::size_t f) {
                                     return Mirror<M>::signs[f] * U[Mirror<M>::images[f]][image];
                                   }),
                                   cell(image), cell(ghost), share);
    }
    for (std::size_t f = 0; f < N; ++f) U[f][ghost] = state[f].raw;
  }

  /// The data stand at the end itself. The ghosts go on from there as far as that is admissible.
  [[nodiscard]] Cell extended_data(Fields U, Index ghost, int side, const double* values,
                                   const Scalar& share) const {
    const Index inwards = side == 0 ? 1 : -1;
    const Index edge = face(side) - side;
    const Here end = Here::at(model_, face_places_, time_, face(side));
    const auto at_end = [&](Index i) {
      return carry_with_discharge(read(U, i), cell(i), end, share);
    };
    const Cell data = tabulate<N, Scalar>([&](std::size_t f) { return values[f]; });
    std::array<Cell, EndCubic::cells> inside{};
    for (Index n = 0; n < (fits_cubics_ ? std::ssize(inside) : 2); ++n)
      inside[n] = at_end(edge + n * inwards);
    const double distance = static_cast<double>((edge - ghost) * inwards) - 0.5;
    Cell state;
    for (std::size_t f = 0; f < N; ++f) {
      const auto cells =
          tabulate<EndCubic::cells, double>([&](std::size_t n) { return inside[n][f].raw; });
      state[f] = beyond_end(values[f], cells, distance, fits_cubics_);
    }
    if (!all(is_valid(end, state)))
      state = ghost + inwards == edge ? data : at_end(ghost + inwards);
    // An inflow from above must not be carried up onto dry land.
    if (flows(end, data, inwards) && all(carry(data, end, cell(edge - inwards))[0] < data[0] / 2))
      return data;
    return carry_with_discharge(state, end, cell(ghost), share);
  }

  const M& model_;
  std::array<Boundary, 2> kinds_;
  Range grid_;
  Fields places_;
  Fields face_places_;
  std::array<std::uint64_t, 2> metered_;
  bool fits_cubics_;
  double time_;
  const double* states_;
};

}  // namespace catmood
