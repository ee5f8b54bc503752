#pragma once

#include "catmood/schemes/step.hpp"

namespace catmood {

/// The uniformly accurate CAT2 scheme. Flux and source are averaged over the step by one rule:
///
///     Q = mean(U, 0)
///     𝓕 = F(mean((U_left + U_right) / 2, -(F(Q_right) - F(Q_left)) / Δx))
///     V = taylor(U, G)
template <class S>
struct Cat2Ua : OneFluxAFace {
  using T = typename S::T;
  using At = typename S::At;

  static void fluxes(const S& step, Fields in, Range cells, Fields flux) {
    const auto FQ = [=](At i) { return step.model.flux(step.in_cell(i).mean(S::load(in, i))); };
    sweep_faces<T>(cells, FQ, [=](At i, const auto& FQ_left, const auto& FQ_right) {
      S::prefetch(step.destination, i);
      const auto middle = 0.5 * (S::load(in, i, -1) + S::load(in, i));
      const auto D = step.increment(FQ_left, FQ_right);
      i.store(flux, step.model.flux(step.on_face(i).mean(middle, D)));
    });
  }

  static typename S::U update(const S& step, Fields in, Fields flux, At i) {
    return step.updating(i).taylor(S::load(in, i), step.increment(flux, i));
  }
};

}  // namespace catmood
