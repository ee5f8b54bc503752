#pragma once

#include "catmood/schemes/balance.hpp"
#include "catmood/schemes/riemann_fluxes.hpp"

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
  using U = typename S::U;

 public:
  TileResult advance(const StepConstants<M>& constants, const TileJob<M>& job) override {
    const S step(constants);
    const Fields flux = flux_.view();
    const Fields in = job.in;
    const auto Q = [=](At i) { return step.in_cell(i).mean(S::load(in, i)); };
    sweep_faces<T>(job.cells, Q, [=](At i, const auto& left, const auto& right) {
      if constexpr (Balanced<M>) {
        const T which = seat_between(step, left, right, i);
        const auto here = place_of_seat(step, which, i, 0, 0.5);
        i.store(flux[S::N], which);
        i.store(flux, riemann_flux(step, here, carry(left, step.cell(i, -1), here),
                                   carry(right, step.cell(i), here)));
      } else {
        i.store(flux, riemann_flux(step, step.face(i, 0, 0.5), left, right));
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
  static U riemann_flux(const S& step, const typename S::Here& here, const U& left, const U& right) {
    return step.fallback == Fallback::hll ? hll_flux(here, left, right)
                                          : rusanov_flux(here, left, right);
  }

  /// The place of that cell at which the two states have less of their first field: for water, the
  /// higher bed. No cell can then lose more than it has (Audusse et al., SIAM J. Sci. Comput. 25,
  /// 2004).
  static T seat_between(const S& step, const U& left, const U& right, At i) {
    const T at_left = left[0] + carry(right, step.cell(i), step.cell(i, -1))[0];
    const T at_right = carry(left, step.cell(i, -1), step.cell(i))[0] + right[0];
    return select(at_left < at_right, seat::left_cell,
                  select(at_right < at_left, seat::right_cell, seat::face));
  }

  FieldArrays flux_ = tile_arrays<S::N>(S::N + seat_rows<M>);
};

}  // namespace catmood
