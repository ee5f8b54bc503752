#pragma once

#include "catmood/media/hydrostatic_flux.hpp"
#include "catmood/media/interface_flux.hpp"
#include "catmood/media/layers.hpp"

namespace catmood {

/// The robust scheme that MOOD and the redone step fall back on:
///
///     𝓕 = Rusanov or HLL flux of Q = mean(U, 0),    V = implicit_euler(U + Δt G)
///
/// The flux of the unrelaxed U would differ by O(1) from that of a second-order face beside it.
/// But an oscillation takes U: transport and source then act in turn, and neither adds energy.
template <class S>
class FirstOrder final : public TileScheme<typename S::ModelType> {
  using M = typename S::ModelType;
  using T = typename S::T;
  using At = typename S::At;

 public:
  TileResult advance(const StepConstants<M>& constants, const TileJob<M>& job) override {
    const S step(constants);
    const Fields flux = flux_.view();
    const auto states = FaceStates<S>::after(flux, 1);
    const Fields in = job.in;
    const auto Q = [=](At i) {
      const auto state = step.oscillates() ? S::load(in, i) : relaxed_in_place(step, in, i);
      if constexpr (AllowsVacuum<M>) return select(state[0] < 0, {}, state);
      return state;
    };
    sweep_faces<T>(job.cells, Q, [=](At i, const auto& left, const auto& right) {
      if constexpr (Hydrostatic<M>) {
        const HydrostaticFlux<S> junction(step, left, right, i);
        i.store(flux, junction.flux);
        i.store(flux.from_field(S::N), junction.balance);
        i.store(states.arrays, junction.jump);
      } else {
        meet(step, left, right, flux, i);
      }
    });
    job.ends.set_end_fluxes(flux, job.cells.faces());
    TileResult result;
    sweep<T>(job.cells, [=, &result](At i) {
      const auto drop =
          states.across(step.cell(i, 0, 0.5), S::load(flux, i) - S::load(flux, i, 1), i);
      const auto transport = step.increment(drop.value);
      auto D = transport;
      if constexpr (HasSource<M>)
        D = with_source(D, step, step.cell(i), Q(i),
                        around(drop.middle, between_fluxes(step, flux.from_field(S::N), i)));
      auto V = step.updating(i).implicit_euler(S::load(in, i), D);
      // A sink takes only what is there.
      if constexpr (AllowsVacuum<M>)
        V = select(V[0] < 0 && (S::load(in, i) + transport)[0] >= 0, {}, V);
      i.store(job.out, V);
      job.note_speed(step, i, V);
      result.require(i, step.accepts(V, i));
    });
    return result;
  }

  [[nodiscard]] double flux(std::size_t field, Index face) const override {
    return fluxes()[field][face];
  }
  [[nodiscard]] Fields fluxes() const { return flux_.view(); }

 private:
  static void meet(const S& step, const typename S::U& left, const typename S::U& right,
                   Fields flux, At i) {
    const Fields jumps = FaceStates<S>::after(flux, 1).arrays;
    const auto on_left = step.cell(i, -1, 0.5);
    const auto on_right = step.cell(i, 0, 0.5);
    const auto at = [&](const typename S::Here& here) {
      const auto west = carry(left, on_left, here);
      const auto east = carry(right, on_right, here);
      i.store(flux, sparing_static_fields(here, riemann_flux(step.fallback, here, west, east), west,
                                          east));
      i.store(jumps, FaceStates<S>::jump(here, west, riemann_state(step.fallback, here, west, east),
                                         east));
    };
    if constexpr (HasInterfaces<M>) {
      const auto differ = media_differ(step, left, right, i);
      at(place_between(step, !differ, i));
      if (any(differ && i.live())) meet_at_interface(step, differ, left, right, flux, jumps, i);
    } else {
      at(step.face(i, 0, 0.5));
    }
  }

  FieldArrays flux_ = tile_arrays<S::N>(S::N + balance_rows<M> + FaceStates<S>::jump_rows);
};

}  // namespace catmood
