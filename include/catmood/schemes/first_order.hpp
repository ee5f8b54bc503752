#pragma once

#include "catmood/schemes/junction.hpp"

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
    const auto Q = [=](At i) { return step.in_cell(i).mean(S::load(in, i)); };
    sweep_faces<T>(job.cells, Q, [=](At i, const auto& left, const auto& right) {
      if constexpr (Balanced<M>) {
        const Junction<S> junction(step, left, right, i);
        i.store(flux, junction.flux);
        i.store(flux.from_field(S::N), junction.seating);
      } else {
        i.store(flux, riemann_flux(step.fallback, step.face(i, 0, 0.5), left, right));
      }
    });
    job.ends.seal(flux, job.cells.faces());
    TileResult result;
    sweep<T>(job.cells, [=, &result](At i) {
      auto D = step.increment(flux, i);
      if constexpr (HasSource<M>)
        D = with_source(D, step, step.cell(i), Q(i), between_seats(step, flux.from_field(S::N), i));
      const auto V = step.updating(i).implicit_euler(S::load(in, i), D);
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
  FieldArrays flux_ = tile_arrays<S::N>(S::N + seat_rows<M>);
};

}  // namespace catmood
