#pragma once

#include <array>
#include <cstddef>

#include "catmood/core/runs.hpp"
#include "catmood/mood/hllem.hpp"
#include "catmood/schemes/balance.hpp"

namespace catmood {

/// The middle level of the sharp cascade: MUSCL-Hancock, with `mean` as its predictor.
///
///  1. Limit a cell's slope, one wave family at a time.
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
  explicit LimitedFlux(const MoodSettings& settings) : gauge_(settings.scales) {}

  /// The fluxes on the faces of `cells`. `jumps` is positive in the core of a jump.
  Fields compute(const S& step, Fields in, const double* jumps, const Near& cells) const {
    const CellWaves waves{Q_.view(), C_.view(), traits_.view()};
    const Fields west = edges_.view();
    const Fields east = west.from_field(N);
    double* const zigzags = west[2 * N];
    const Fields flux = flux_.view();

    sweep<T>(cells.grown(3), [=](At i) {
      const auto solves = step.in_cell(i);
      const U Q = solves.mean(S::load(in, i));
      waves.keep(i, Q, Waves<Here, T>::at(step.cell(i), Q, solves.span()));
    });
    sweep<T>(cells.grown(1), [=, gauge = gauge_](At i) {
      const auto [slope, ragged] = limited_slope(step, in, waves, gauge, i.load(jumps) > 0, i);
      i.store(zigzags, select(ragged, 1, 0));
      const U Q = S::load(waves.Q, i);
      const auto edges = advanced_edges(step, S::load(in, i), Q, slope, i);
      const Mask sound = is_valid(step.face(i), edges[0]) && is_valid(step.face(i, 1), edges[1]);
      i.store(west, select(sound, edges[0], carry(Q, step.cell(i), step.face(i))));
      i.store(east, select(sound, edges[1], carry(Q, step.cell(i), step.face(i, 1))));
    });
    sweep<T>(cells.faces(), [=, gauge = gauge_](At i) {
      const U left = S::load(east, i, -1);
      const U right = S::load(west, i);
      if constexpr (Large<M>) {
        i.store(flux, centred_flux(step, left, right, i));
      } else {
        i.store(flux, hllem_flux(step.face(i, 0, 0.5), left, right, step.on_face(i).span(),
                                 select(i.live(), gauge(left, right), 0),
                                 i.load(zigzags, -1) + i.load(zigzags) > 0));
      }
    });
    return flux;
  }

 private:
  /// Q and its Waves in each cell.
  struct CellWaves {
    enum Trait : std::size_t { slow, fast, exact, damping };
    Fields Q;
    Fields C;
    Fields traits;

    void keep(At i, const U& state, const Waves<Here, T>& waves) const {
      i.store(Q, state);
      if constexpr (!Large<M>)
        unroll<N>(
            [&](std::size_t j) { i.store(C.from_field(j * N), waves.families.C.columns[j]); });
      i.store(traits,
              State<T, 4>{waves.slow, waves.fast, select(waves.exact, 1, 0), waves.damping});
    }
    [[nodiscard]] WaveFamilies<T, N> families(At i) const {
      const auto column = [&](std::size_t j) { return S::load(C.from_field(j * N), i); };
      return {Matrix<T, N>::from_columns(column), 0};
    }
  };

  /// How a family's speed runs through a cell and the two on each side.
  struct Trend {
    /// It has an extremum, so the flux is not convex. Any slope steeper than minmod would let
    /// shocks converge to wrong heights.
    Mask turns;
    /// It is constant, so the wave does not steepen itself.
    Mask level;

    Trend(const double* speed, T noise, T tolerance, At i) {
      const auto rise =
          tabulate<4, T>([&](Index n) { return i.load(speed, n - 1) - i.load(speed, n - 2); });
      turns = in_some<3>([&](std::size_t n) { return rise[n] * rise[n + 1] < -noise * noise; });
      level = max(abs(rise[1]), abs(rise[2])) <= noise + tolerance;
    }
  };

  /// Each family takes minmod where it is `gentle`, twice that where it is `steep`, and else MC.
  struct Limiters {
    std::array<Mask, 3> gentle;
    std::array<Mask, 3> steep;
  };

  /// A jump in a wave that does not steepen itself is kept about five cells wide, by the steepest
  /// slope that makes no extremum. That would be wrong where the source truly spreads it.
  static Limiters limiters(const S& step, const CellWaves& waves, T speed, Mask jump, At i) {
    T tolerance = 0;  // NOLINT(misc-const-correctness): only without a source
    if constexpr (relaxed_count<M> > 0) {
      const T e = step.in_cell(i).span().e;
      const T damping = i.load(waves.traits[CellWaves::damping]);
      const T courant = speed * step.dt_over_dx;
      // Either little relaxes in the time that a wave takes for a cell, or the diffusion of the
      // stiff limit, speed² / rate, has not yet filled a cell.
      const Mask frozen = damping < 0.05 * courant * e;
      jump = jump && (frozen || (step.time / step.dt + 1) * courant * courant * e < damping / 2);
      // The speeds also vary with the damping, which steepens nothing.
      const double* const around = waves.traits[CellWaves::damping];
      const T change = max(abs(i.load(around, -1) - damping), abs(i.load(around, 1) - damping));
      tolerance = select(frozen, 2 * speed * change / e, 0);
    }
    const T noise = 1e-6 * speed;
    const Trend slow(waves.traits[CellWaves::slow], noise, tolerance, i);
    const Trend fast(waves.traits[CellWaves::fast], noise, tolerance, i);
    const Mask exact = i.load(waves.traits[CellWaves::exact]) > 0;
    const Mask single =
        i.load(waves.traits[CellWaves::fast]) - i.load(waves.traits[CellWaves::slow]) <= noise;
    return {{slow.turns, !exact && (slow.turns || fast.turns), fast.turns},
            {jump && exact && slow.level, jump && (exact || (single && slow.level && fast.level)),
             jump && exact && fast.level}};
  }

  struct Slope {
    U slope;
    /// Where the middle family has a sharp extremum.
    Mask ragged;
  };

  static Slope limited_slope(const S& step, Fields in, const CellWaves& waves,
                             [[maybe_unused]] const JumpGauge<N>& gauge, Mask jump, At i) {
    const U centre = S::load(in, i);
    const Here here = step.cell(i);
    const Limiters chosen = limiters(step, waves, largest_speed(here, centre), jump, i);
    const U behind = centre - carried_to(here, step, in, i, -1);
    const U ahead = carried_to(here, step, in, i, 1) - centre;
    const auto part = [&](std::size_t family, const U& left, const U& right) {
      // A centred flux also reads the edge that a wave leaves behind, and so bears less slope.
      const T factor = Large<M> ? 1.3 : select(chosen.gentle[family], 1, 2);
      const T of_sum = select(chosen.steep[family], 1, 0.5);
      return tabulate<N, T>([&](std::size_t f) {
        const T cap = of_sum * (left[f] + right[f]);
        return max(min(factor * min(left[f], right[f]), cap), 0) +
               min(max(factor * max(left[f], right[f]), cap), 0);
      });
    };
    const auto if_sound = [&](const U& slope) {
      return select(is_valid(here, centre - 0.5 * slope) && is_valid(here, centre + 0.5 * slope),
                    slope, U{});
    };
    if constexpr (Large<M>) {
      return {if_sound(part(1, behind, ahead)), Mask::everywhere(false)};
    } else {
      const WaveFamilies<T, N> families = waves.families(i);
      const std::array left = families.split(behind);
      const std::array right = families.split(ahead);
      const auto of = [&](std::size_t family) { return part(family, left[family], right[family]); };
      const T larger = max(gauge.dot(left[1], left[1]), gauge.dot(right[1], right[1]));
      return {if_sound((of(0) + of(2)) + of(1)), gauge.dot(left[1], right[1]) < -0.01 * larger};
    }
  }

  /// With no split of the waves: halfway between Rusanov's flux and that of its middle state, as in
  /// Toro's FORCE scheme. Rusanov's alone gives slow waves more diffusion than a step can take.
  static U centred_flux(const S& step, const U& left, const U& right, At i) {
    const Here here = step.face(i, 0, 0.5);
    const T speed = max(largest_speed(here, left), largest_speed(here, right));
    const U F_left = here.flux(left);
    const U F_right = here.flux(right);
    const U mean = 0.5 * (left + right);
    const U middle = mean + (0.5 / speed) * (F_left - F_right);
    const U rusanov = 0.5 * ((F_left + F_right) - speed * (right - left));
    // Only the change between the two states relaxes, since they have done so already.
    const auto solves = step.on_face(i);
    const U relaxed = mean + (solves.mean(middle) - solves.mean(mean));
    return select(is_valid(here, relaxed), 0.5 * (rusanov + here.flux(relaxed)), rusanov);
  }

  static std::array<U, 2> advanced_edges(const S& step, const U& centre,
                                         [[maybe_unused]] const U& Q, const U& slope, At i) {
    const auto solves = [&](Index side) {
      return RelaxesByPlace<M> ? step.on_face(i, side) : step.in_cell(i);
    };
    const U west = carry(centre - 0.5 * slope, step.cell(i), step.face(i));
    const U east = carry(centre + 0.5 * slope, step.cell(i), step.face(i, 1));
    auto D = step.increment(step.face(i).flux(solves(0).mean(west)),
                            step.face(i, 1).flux(solves(1).mean(east)));
    if constexpr (HasSource<M>) D = with_source(D, step, step.cell(i), Q, between_faces(step, i));
    return {solves(0).mean(west, D), solves(1).mean(east, D)};
  }

  JumpGauge<N> gauge_;
  FieldArrays Q_ = tile_arrays<N>();
  FieldArrays C_ = tile_arrays<N>(Large<M> ? 1 : N * N);
  FieldArrays traits_ = tile_arrays<N>(4);
  FieldArrays edges_ = tile_arrays<N>(2 * N + 1);
  FieldArrays flux_ = tile_arrays<N>();
};

}  // namespace catmood
