#pragma once

#include "catmood/schemes/interface_flux.hpp"
#include "catmood/schemes/junction.hpp"
#include "catmood/schemes/layers.hpp"

namespace catmood {

/// The robust scheme that MOOD and the redone step fall back on:
///
///     𝓕 = Rusanov or HLL flux of Q = mean(U, 0),    V = implicit_euler(U + Δt G)
///
/// The flux of the unrelaxed U would differ by O(1) from that of a second-order face beside it.
template <class S>
class FirstOrder final : public TileScheme<typename S::ModelType> {
  using M = typename S::ModelType;
  using T = typename S::T;
  using At = typename S::At;

 public:
  TileResult advance(const StepConstants<M>& constants, const TileJob<M>& job) override {
    const S step(constants);
    const Fields flux = flux_.view();
    const Fields in = job.in;
    const auto Q = [=](At i) {
      const auto state = relaxed_in_place(step, in, i);
      if constexpr (Dries<M>) return select(state[0] < 0, {}, state);
      return state;
    };
    sweep_faces<T>(job.cells, Q, [=](At i, const auto& left, const auto& right) {
      if constexpr (Hydrostatic<M>) {
        const Junction<S> junction(step, left, right, i);
        i.store(flux, junction.flux);
        i.store(flux.from_field(S::N), junction.seating);
      } else {
        i.store(flux, face_flux(step, left, right, i));
      }
    });
    job.ends.seal(flux, job.cells.faces());
    TileResult result;
    sweep<T>(job.cells, [=, &result](At i) {
      const auto transport = step.increment(flux, i);
      auto D = transport;
      if constexpr (HasSource<M>)
        D = with_source(D, step, step.cell(i), Q(i), between_seats(step, flux.from_field(S::N), i));
      auto V = step.updating(i).implicit_euler(S::load(in, i), D);
      // A sink takes only what is there.
      if constexpr (Dries<M>) V = select(V[0] < 0 && (S::load(in, i) + transport)[0] >= 0, {}, V);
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
  static typename S::U face_flux(const S& step, const typename S::U& left,
                                 const typename S::U& right, At i) {
    const auto on_left = step.cell(i, -1, 0.5);
    const auto on_right = step.cell(i, 0, 0.5);
    const auto at = [&](const typename S::Here& here) {
      return riemann_flux(step.fallback, here, carry(left, on_left, here),
                          carry(right, on_right, here));
    };
    if constexpr (Layered<M> && !Large<M>) {
      const auto differ = media_differ(step, left, right, i);
      const auto flux = at(place_between(step, !differ, i));
      if (!any(differ && i.live())) return flux;
      const auto across = interface_flux(on_left, left, on_right, right);
      return select(differ && across.holds, across.flux, flux);
    } else {
      return at(step.face(i, 0, 0.5));
    }
  }

  FieldArrays flux_ = tile_arrays<S::N>(S::N + seat_rows<M>);
};

}  // namespace catmood
