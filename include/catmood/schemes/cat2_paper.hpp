#pragma once

#include "catmood/balance/products.hpp"

namespace catmood {

/// The flux of Macca and Boscarino's two schemes. With g = -(F(U_right) - F(U_left)) / Δx, and
/// Ũ = implicit_euler(U + Δt g) on each side of the face:
///
///     𝓕 = (F(U_left) + F(U_right) + F(Ũ_left) + F(Ũ_right)) / 4
template <class S>
struct Cat2PaperFlux : OneFluxAFace {
  static void fluxes(const S& step, Fields in, Range cells, Fields flux) {
    sweep<typename S::T>(cells.faces(), [=](typename S::At i) {
      S::prefetch(step.destination, i);
      const auto F = [&](const typename S::U& state) { return step.cell(i).flux(state); };
      const auto left = S::load(in, i, -1);
      const auto right = S::load(in, i);
      const auto D = step.increment(F(left), F(right));
      const auto left_end = step.in_cell(i, -1).implicit_euler(left, D);
      const auto right_end = step.in_cell(i).implicit_euler(right, D);
      // Summed in pairs, so that mirrored data round alike.
      i.store(flux, 0.25 * ((F(left) + F(right)) + (F(left_end) + F(right_end))));
    });
  }
};

/// V = U + Δt G + (Δt/2) (R(U) + R(V)) / ε
template <class S>
struct Cat2Trap : Cat2PaperFlux<S> {
  static typename S::U update(const S& step, Fields in, Fields flux, typename S::At i,
                              RepairedFaces<typename S::T> /*repaired*/ = {}) {
    return step.updating(i).trapezoid(S::load(in, i), step.increment(flux, i));
  }
};

/// V = taylor(U, G; G'), with G' the central difference of F(U).
template <class S>
struct Cat2Tay : Cat2PaperFlux<S> {
  static typename S::U update(const S& step, Fields in, Fields flux, typename S::At i,
                              RepairedFaces<typename S::T> /*repaired*/ = {}) {
    const auto central = 0.5 * step.increment(step.cell(i).flux(S::load(in, i, -1)),
                                              step.cell(i).flux(S::load(in, i, 1)));
    return step.updating(i).taylor(S::load(in, i), step.increment(flux, i), central);
  }
};

}  // namespace catmood
