#pragma once

#include <array>
#include <cstddef>

#include "catmood/limiter/face_flux.hpp"
#include "catmood/limiter/slopes.hpp"
#include "catmood/plane/bounds.hpp"
#include "catmood/plane/step.hpp"

namespace catmood::plane {

/// MUSCL-Hancock, as in one dimension. Each direction limits its slope by its own waves, and all
/// four edge states of a cell advance by one G, from both directions.
template <class S>
class LimitedFlux {
  using M = typename S::ModelType;
  using T = typename S::T;
  using At = typename S::At;
  using U = typename S::U;
  using Mask = typename T::Mask;
  template <std::size_t axis>
  using Along = typename S::template Along<axis>;
  static constexpr std::size_t N = S::N;

 public:
  explicit LimitedFlux(const MoodSettings& settings) : norm_(settings.scales) {}

  /// Sets fluxes() on the faces that are normal to each axis. Row `axis` of `jumps` is positive in
  /// the steep core of a front along it.
  void compute(const S& step, TileFields in, TileFields jumps,
               const std::array<Region, 2>& faces) const {
    const Region cells = faces[0].cells_beside(0) | faces[1].cells_beside(1);
    for_each_axis([&](auto axis) { limit_slopes<axis>(step, in, jumps[axis], cells); });
    sweep<T>(cells, [=, work = work()](At i) { advance_edges(step, in, work, i); });
    for_each_axis([&](auto axis) { meet<axis>(step, faces[axis]); });
  }

  /// The rows of FaceFlux.
  [[nodiscard]] TileFields fluxes(std::size_t axis) const {
    return fluxes_.view().from_field(axis * (N + 1));
  }

 private:
  /// Twice minmod would make an octagon of a disc. This caps a steepened slope, as a part of the
  /// sum of the two differences.
  static constexpr double steepest = 2.0 / 3;

  /// What each cell keeps for each direction.
  struct Work {
    static constexpr std::size_t rows = 4 * N + 4;
    TileFields arrays;
    /// The CellWaves of one direction, which begin with Q.
    TileFields waves;

    /// The slope of the middle family, and that of the others.
    [[nodiscard]] TileFields middle(std::size_t axis) const {
      return arrays.from_field(axis * rows);
    }
    [[nodiscard]] TileFields outer(std::size_t axis) const { return middle(axis).from_field(N); }
    /// The state on the left, right, lower or upper edge.
    [[nodiscard]] TileFields edge(std::size_t side) const {
      return middle(side / 2).from_field((2 + side % 2) * N);
    }
    /// Twice the speed at which the neighbours approach each other, and twice that of sound.
    [[nodiscard]] TileFields speeds(std::size_t axis) const {
      return middle(axis).from_field(4 * N);
    }
    [[nodiscard]] double* zigzags(std::size_t axis) const { return speeds(axis)[2]; }
    /// Positive where the middle family keeps its diffusion.
    [[nodiscard]] double* diffusive(std::size_t axis) const { return speeds(axis)[3]; }
  };
  [[nodiscard]] Work work() const { return {work_.view(), waves_.view()}; }

  template <std::size_t axis>
  void limit_slopes(const S& both, TileFields in, const double* jumps, const Region& cells) const {
    using Line = Along<axis>;
    using Waves = CellWaves<Line>;
    sweep<T>(cells.grown(axis, 2, 2), [=, arrays = waves_.view()](At i) {
      const Waves waves{arrays};
      const auto solves = both.solves(i);
      const U Q = solves.mean(S::load(in, i));
      const Line& step = both.template along<axis>();
      waves.keep(along<axis>(i), Q,
                 catmood::Waves<typename Line::Here, T>::at(step.cell(along<axis>(i)), Q,
                                                            step.damping(solves.span())));
    });
    sweep<T>(cells, [=, step = both.template along<axis>(), norm = norm_, work = work()](At pack) {
      const auto i = along<axis>(pack);
      const Waves waves{work.waves};
      const auto speed = [&](auto family, Index at) { return i.load(waves[family], at); };
      const auto flow = [&](Index at) { return speed(Waves::slow, at) + speed(Waves::fast, at); };
      i.store(work.speeds(axis),
              State<T, 2>{flow(-1) - flow(1), speed(Waves::fast, 0) - speed(Waves::slow, 0)});
      if constexpr (Large<M>) {
        i.store(work.outer(axis), limited_slope(step, in, waves, norm, {}, i).slope);
      } else {
        const auto limiters =
            LimiterChoice<Line>(step, in, waves, i).limiters(norm, i.load(jumps) > 0);
        const auto slope = slope_by_families<Waves::relaxes>(
            waves.families(i), limiters, norm, step.load(in, i) - step.load(in, i, -1),
            step.load(in, i, 1) - step.load(in, i), steepest);
        i.store(work.middle(axis), slope.middle);
        i.store(work.outer(axis), slope.outer);
        i.store(work.zigzags(axis), select(slope.zigzags, 1, 0));
      }
    });
  }

  /// The middle family's two slopes shrink together, until the cell keeps within the bounds of its
  /// neighbours, two thirds of the way to its corners. All the way would smear a contact.
  static std::array<U, 2> slopes([[maybe_unused]] TileFields in, Work work, At i) {
    if constexpr (Large<M>) {
      return {S::load(work.outer(0), i), S::load(work.outer(1), i)};
    } else {
      const std::array middle{S::load(work.middle(0), i), S::load(work.middle(1), i)};
      const U factor = tabulate<N, T>([&](std::size_t f) {
        const auto [low, high] = bounds_around(in[f], i);
        const T room = 3 * min(high - i.load(in[f]), i.load(in[f]) - low);
        const T rise = abs(middle[0][f]) + abs(middle[1][f]);
        return select(rise > room, room / rise, 1);
      });
      return tabulate<2, U>([&](std::size_t axis) {
        const auto cell = [&](Index at) { return i.template load<N>(in, at * stride_of(axis)); };
        const U outer = S::load(work.outer(axis), i);
        const U slope =
            tabulate<N, T>([&](std::size_t f) { return factor[f] * middle[axis][f] + outer[f]; });
        return toward(0.5 * (cell(1) - cell(-1)), slope, room_at_crests<T, N>(cell));
      });
    }
  }

  static void advance_edges(const S& step, TileFields in, Work work, At i) {
    const U centre = S::load(in, i);
    const std::array<U, 2> slope = slopes(in, work, i);
    const auto solves = step.solves(i);
    const auto edge = [&](std::size_t side) {
      return centre + Increment<T, N>{side % 2 == 0 ? -0.5 : 0.5, slope[side / 2]};
    };
    const auto drop = [&](const auto& here, std::size_t side) {
      return here.flux(solves.mean(edge(side))) - here.flux(solves.mean(edge(side + 1)));
    };
    const auto D =
        step.x.increment(step.drop(drop(step.x.cell(i), 0), drop(step.y.cell(along<1>(i)), 2)));
    const auto edges = tabulate<4, U>([&](std::size_t side) { return solves.mean(edge(side), D); });
    const Mask valid =
        in_every<4>([&](std::size_t side) { return is_valid(step.x.cell(i), edges[side]); });
    const U Q = relaxed_count<M> > 0 ? S::load(work.waves, i) : centre;

    // Without diffusion of the middle family, a strong shock along the grid would grow a carbuncle.
    const State<T, 2> speeds =
        i.template load<2>(work.speeds(0)) + i.template load<2>(work.speeds(1));
    const Mask compressed = speeds[0] > 0.25 * speeds[1];
    unroll<2>([&](std::size_t axis) {
      i.store(work.diffusive(axis), select(compressed, 1, i.load(work.zigzags(axis))));
    });
    unroll<4>([&](std::size_t side) { i.store(work.edge(side), select(valid, edges[side], Q)); });
  }

  template <std::size_t axis>
  void meet(const S& both, const Region& faces) const {
    sweep<T>(faces, [step = both.template along<axis>(), norm = norm_, work = work(),
                     flux = fluxes(axis)](At i) {
      FaceFlux<Along<axis>>::meet(step, norm, work.edge(2 * axis + 1), work.edge(2 * axis),
                                  work.diffusive(axis), flux, along<axis>(i));
    });
  }

  ScaledNorm<N> norm_;
  /// For one direction at a time.
  TileArrays waves_{CellWaves<Along<0>>::rows};
  TileArrays work_{2 * Work::rows};
  TileArrays fluxes_{2 * (N + 1)};
};

}  // namespace catmood::plane
