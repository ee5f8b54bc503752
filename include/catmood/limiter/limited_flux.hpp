#pragma once

#include <array>
#include <cstddef>

#include "catmood/core/runs.hpp"
#include "catmood/limiter/face_flux.hpp"
#include "catmood/limiter/interface_slope.hpp"

namespace catmood {

/// The middle level of the sharp cascade: MUSCL-Hancock, with `mean` as its predictor.
///
///  1. Limit a cell's slope, one wave family at a time (slopes.hpp).
///  2. Advance its two edge states by mean(·, -δF(Q of the edges) / Δx).
///  3. A face takes the HLLEM flux of the edge states that meet there.
template <class S>
class LimitedFlux {
  using M = typename S::ModelType;
  using T = typename S::T;
  using At = typename S::At;
  using U = typename S::U;
  using Here = typename S::Here;
  using Mask = typename T::Mask;
  static constexpr std::size_t N = S::N;

 public:
  explicit LimitedFlux(const MoodSettings& settings) : norm_(settings.scales) {}

  /// Returns the rows of FaceFlux for the faces of `cells`. `jumps` is positive in the steep core
  /// of a front.
  Fields compute(const S& step, Fields in, const double* jumps, const Near& cells) const {
    const CellWaves<S> waves{waves_.view()};
    const Fields west = edges_.view();
    const Fields east = west.from_field(N);
    double* const zigzags = west[2 * N];
    const Fields flux = flux_.view();

    sweep<T>(cells.grown(3), [=](At i) {
      const auto solves = step.in_cell(i);
      const U Q = relaxed_in_place(step, step.cell(i), solves, S::load(in, i));
      waves.keep(i, Q, Waves<Here, T>::at(step.cell(i), Q, step.damping(solves.span())));
    });
    sweep<T>(cells.grown(1), [=, norm = norm_](At i) {
      const auto [slope, zigzag] = limited_slope(step, in, waves, norm, i.load(jumps) > 0, i);
      i.store(west, slope);
      i.store(zigzags, select(zigzag, 1, 0));
      if constexpr (has_interfaces) {
        const Mask near = touches_interface(step, i) && i.live();
        if (any(near)) i.store(west, select(near, interface_slope(step, in, waves, i), slope));
      }
    });
    sweep<T>(cells.grown(1), [=](At i) {
      const U Q = waves.Q(step, in, i);
      const auto edges = advanced_edges(step, S::load(in, i), Q, S::load(west, i), i);
      const std::array places{edge(step, i, 0), edge(step, i, 1)};
      const Mask valid = is_valid(places[0], edges[0]) && is_valid(places[1], edges[1]);
      const T share = share_in_cell(step, i);
      i.store(west, select(valid, edges[0], carry(Q, step.cell(i), places[0], share)));
      i.store(east, select(valid, edges[1], carry(Q, step.cell(i), places[1], share)));
    });
    sweep<T>(cells.faces(), [=, norm = norm_](At i) {
      FaceFlux<S>::meet(step, norm, east, west, zigzags, flux, i);
    });
    if constexpr (has_interfaces) meet_at_interfaces(step, east, west, cells.faces(), flux);
    return flux;
  }

 private:
  static constexpr bool has_interfaces = HasInterfaces<M>;

  static void meet_at_interfaces(const S& step, Fields east, Fields west, const Near& faces,
                                 Fields flux) {
    sweep<T>(faces, [=](At i) {
      const Mask near = i.load(step.interfaces) > 0 && i.live();
      if (!any(near)) return;
      const U left = S::load(east, i, -1);
      const U right = S::load(west, i);
      // Inside a layer the usual flux is the more robust.
      meet_at_interface(step, near && media_differ(step, left, right, i), left, right, flux,
                        flux.from_field(N + 1), i);
    });
  }

  static Mask touches_interface(const S& step, At i) {
    return max(i.load(step.interfaces), i.load(step.interfaces, 1)) > 0;
  }
  /// The place of a cell's left (0) or right (1) edge. Near an interface, a cell's medium is its
  /// own throughout.
  static Here edge(const S& step, At i, Index side) {
    if constexpr (has_interfaces)
      return select(touches_interface(step, i), step.cell(i), step.face(i, side));
    return step.face(i, side);
  }

  static std::array<U, 2> advanced_edges(const S& step, const U& centre,
                                         [[maybe_unused]] const U& Q, const U& slope, At i) {
    const auto solves = [&](Index side) {
      return RelaxesByPlace<M> && !Layered<M> ? step.on_face(i, side) : step.in_cell(i);
    };
    const std::array places{edge(step, i, 0), edge(step, i, 1)};
    const U west = carry(centre - 0.5 * slope, step.cell(i), places[0], share_in_cell(step, i));
    const U east = carry(centre + 0.5 * slope, step.cell(i), places[1], share_in_cell(step, i));
    const auto drop = drop_between(
        step.cell(i), flux_and_state(places[0], relaxed_in_place(step, places[0], solves(0), west)),
        flux_and_state(places[1], relaxed_in_place(step, places[1], solves(1), east)));
    auto D = step.increment(drop.value);
    if constexpr (HasSource<M>)
      D = with_source(D, step, step.cell(i), Q, around(drop.middle, between_faces(step, i)));
    return {solves(0).mean(west, D), solves(1).mean(east, D)};
  }

  ScaledNorm<N> norm_;
  FieldArrays waves_ = tile_arrays<N>(CellWaves<S>::rows);
  FieldArrays edges_ = tile_arrays<N>(2 * N + 1);
  FieldArrays flux_ = tile_arrays<N>(FaceFlux<S>::rows);
};

}  // namespace catmood
