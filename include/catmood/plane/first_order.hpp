#pragma once

#include <cstddef>

#include "catmood/plane/step.hpp"
#include "catmood/schemes/riemann_fluxes.hpp"

namespace catmood::plane {

/// The first-order scheme of one dimension, with the fluxes of both directions in one update.
template <class S>
class FirstOrder final : public TileScheme<typename S::ModelType> {
  using M = typename S::ModelType;
  using T = typename S::T;
  using At = typename S::At;
  using U = typename S::U;
  using Job = typename S::Job;

 public:
  TileResult advance(const StepConstants<M>& constants, const Job& job) override {
    aspect_ = constants.aspect;
    job.tile->load(job.cells.grown(1), job.in);
    const TileResult result = advance(S(constants), job, Region(job.cells));
    job.tile->store(job.cells, job.out);
    return result;
  }

  /// On some cells of the tile or its halo.
  TileResult advance(const S& step, const Job& job, const Region& cells) const {
    const TileFields Q = relaxed_count<M> > 0 && !step.x.oscillates() ? relaxed_.view() : job.in;
    if (Q.origin != job.in.origin) {
      sweep<T>(cells.with_neighbours(),
               [=](At i) { i.store(Q, step.solves(i).mean(S::load(job.in, i))); });
    }
    for_each_axis([&](auto axis) {
      sweep<T>(cells.faces(axis),
               [Q, flux = fluxes(axis), line = step.template along<axis>()](At i) {
                 const auto face = along<decltype(axis)::value>(i);
                 i.store(flux, riemann_flux(line.fallback, line.face(face), line.load(Q, face, -1),
                                            S::load(Q, i)));
               });
      job.sides.close_walls(axis, job.cells.grown(halo / 2), fluxes(axis));
    });
    TileResult result;
    sweep<T>(cells, [=, F = fluxes(0), H = fluxes(1), &result](At i) {
      const U drop =
          step.drop(S::load(F, i) - S::load(F, i, 1), S::load(H, i) - S::load(H, i, 0, 1));
      const U V = step.updating(i).implicit_euler(S::load(job.in, i), step.x.increment(drop));
      result.require(i, step.finish(job, V, i));
    });
    return result;
  }

  [[nodiscard]] double flux(std::size_t axis, std::size_t field, Index face) const override {
    return (axis == 0 ? 1 : aspect_) * fluxes(axis)[field][face];
  }
  /// F or H.
  [[nodiscard]] TileFields fluxes(std::size_t axis) const {
    return fluxes_.view().from_field(axis * S::N);
  }

 private:
  TileArrays relaxed_{S::N};
  TileArrays fluxes_{2 * S::N};
  double aspect_ = 1;
};

}  // namespace catmood::plane
