#pragma once

#include <cstddef>

#include "catmood/schemes/riemann_fluxes.hpp"
#include "catmood/schemes/step.hpp"

namespace catmood {

/// The semi-implicit Runge-Kutta scheme that the paper compares with. D(U) is -∂ₓ of the Rusanov
/// flux on minmod slopes:
///
///     U₁ = implicit_euler(U + γ Δt D(U), γ Δt),    E = U + (U₁ - U) / (2γ²)
///     V  = implicit_euler(U + ((1 - γ) / γ) (U₁ - U) + γ Δt D(E), γ Δt)
template <class S>
class ImexRk2 {
  using T = typename S::T;
  using At = typename S::At;
  static constexpr double gamma = imex_gamma;

 public:
  TileResult advance(const S& step, const TileJob<typename S::ModelType>& job) {
    const Fields in = job.in;
    const Fields out = job.out;
    const Fields E = stage_.view();
    const Fields first_flux = first_flux_.view();
    const Fields second_flux = second_flux_.view();
    const Range stage_cells = job.ends.inside(job.cells.grown(2));
    TileResult result;

    muscl_fluxes(step, in, stage_cells, first_flux);
    sweep<T>(stage_cells, [=, &result](At i) {
      const auto U = S::load(in, i);
      const auto U1 =
          step.in_cell(i).implicit_euler(U + stage_increment(step, first_flux, i), gamma);
      const auto stage = U + 1 / (2 * gamma * gamma) * (U1 - U);
      i.store(E, stage);
      i.store(out, U + (1 - gamma) / gamma * (U1 - U));
      result.require(i, is_valid(step.model, stage));
    });
    if (result.invalid_cell) return result;

    job.ends.fill_ghosts(E, job.cells.grown(2), 1);
    muscl_fluxes(step, E, job.cells, second_flux);
    sweep<T>(job.cells, [=, &result](At i) {
      const auto B = S::load(out, i) + stage_increment(step, second_flux, i);
      const auto V = step.in_cell(i).implicit_euler(B, gamma);
      i.store(out, V);
      job.note_speed(step.model, i, V);
      result.require(i, is_valid(step.model, V));
    });

    // The flux that the whole step carried through the ends, which is all that anyone reads.
    for (const Index face : {job.owned.begin, job.owned.end}) {
      for (std::size_t f = 0; f < S::N; ++f) {
        first_flux[f][face] += gamma * (second_flux[f][face] - first_flux[f][face]);
      }
    }
    return result;
  }

  [[nodiscard]] Fields flux() const { return first_flux_.view(); }

 private:
  /// γ Δt D. This scheme amplifies rounding, so it fuses nothing and rounds alike everywhere.
  static typename S::U stage_increment(const S& step, Fields flux, At i) {
    return gamma * step.increment(flux, i).value();
  }

  static T minmod(T a, T b) { return max(min(a, b), 0) + min(max(a, b), 0); }

  static void muscl_fluxes(const S& step, Fields U, Range cells, Fields flux) {
    sweep<T>(cells.faces(), [=](At i) {
      const auto edge = [&](Index cell, double towards) {
        return tabulate<S::N, T>([&](std::size_t f) {
          const T centre = i.load(U[f], cell);
          return centre +
                 towards * minmod(centre - i.load(U[f], cell - 1), i.load(U[f], cell + 1) - centre);
        });
      };
      i.store(flux, rusanov_flux(step.model, edge(-1, 0.5), edge(0, -0.5)));
    });
  }

  FieldArrays stage_ = tile_arrays(S::N);
  FieldArrays first_flux_ = tile_arrays(S::N);
  FieldArrays second_flux_ = tile_arrays(S::N);
};

}  // namespace catmood
