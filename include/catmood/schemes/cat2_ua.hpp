#pragma once

#include "catmood/balance/products.hpp"
#include "catmood/media/layers.hpp"

namespace catmood {

/// The uniformly accurate CAT2 scheme. Flux and source are averaged over the step by one rule:
///
///     Q = mean(U, 0)
///     𝓕 = F(mean((U_left + U_right) / 2, -(F(Q_right) - F(Q_left)) / Δx))
///     V = taylor(U, G)
///
/// A source that is not stiff joins each G: at Q in the predictor, and at the mean in the update.
template <class S>
struct Cat2Ua : OneFluxAFace {
  using T = typename S::T;
  using At = typename S::At;
  using U = typename S::U;
  static constexpr bool has_source = HasSource<typename S::ModelType>;

  static void fluxes(const S& step, Fields in, Range cells, Fields flux) {
    const auto FQ = [=](At i) {
      return flux_and_state(step.cell(i), relaxed_in_place(step, in, i));
    };
    sweep_faces<T>(cells, FQ, [=](At i, const auto& FQ_left, const auto& FQ_right) {
      S::prefetch(step.destination, i);
      const auto face = step.face(i);
      const T share = share_on_face(step, i);
      const U middle = 0.5 * (carried_to(face, share, step, in, i, -1) +
                              carried_to(face, share, step, in, i, 0));
      const auto drop = drop_between(face, FQ_left, FQ_right);
      auto D = step.increment(drop.value);
      if constexpr (has_source) {
        const U Q = for_source(step, i, true, middle,
                               [&](const auto& solves) { return solves.mean(middle); });
        D = with_source(D, step, face, Q, around(drop.middle, between_cells(step, i)));
      }
      const U V = step.on_face(i).mean(middle, D);
      const U F = step.face(i, 0, 0.5).flux(V);
      if constexpr (HasProduct<typename S::ModelType>)
        i.store(FaceStates<S>::after(flux, 1).candidate(0), V);
      if constexpr (AveragesFluxes<typename S::ModelType>)
        i.store(flux, F + flux_defect<2>(step, in, middle, i));
      else
        i.store(flux, F);
    });
  }

  template <class Repaired = NoRepairs>
  static U update(const S& step, Fields in, Fields flux, At i, Repaired repaired = {}) {
    const U old = S::load(in, i);
    const auto drop = FaceStates<S>::after(flux, 1).template across<1>(
        step.cell(i, 0, 0.5), S::load(flux, i) - S::load(flux, i, 1), i, repaired);
    const auto D = step.increment(drop.value);
    if constexpr (has_source) {
      const auto G = [&](const U& state) {
        if constexpr (S::repairs)
          return with_source(D, step, step.cell(i), state,
                             around(drop.middle, between_fluxes(step, flux.from_field(S::N), i)));
        else
          return with_source(D, step, step.cell(i), state,
                             around(drop.middle, between_faces(step, i)));
      };
      const auto predicted = [&] {
        return for_source(step, i, false, old, [&](const auto& solves) {
          return solves.mean(old, G(solves.mean(old)));
        });
      };
      if constexpr (HasProduct<typename S::ModelType>) {
        // NOLINTNEXTLINE(misc-const-correctness): only without repairs
        U mean = drop.middle - bias_at_rest<false>(old, step.cell(i), share_in_cell(step, i),
                                                   [&](Index n) { return step.face(i, n); });
        if constexpr (!std::is_same_v<Repaired, NoRepairs>)
          mean = select(repaired.left || repaired.right, predicted(), mean);
        return step.updating(i).taylor(old, G(mean));
      } else {
        return step.updating(i).taylor(old, G(predicted()));
      }
    } else {
      return step.updating(i).taylor(old, D);
    }
  }
};

}  // namespace catmood
