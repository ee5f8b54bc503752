#pragma once

#include <cstddef>

#include "catmood/schemes/riemann_fluxes.hpp"
#include "catmood/stepping/step.hpp"

namespace catmood {

/// The semi-implicit Runge-Kutta scheme that the paper compares with. G(U) is -∂ₓ of the Rusanov
/// flux on minmod slopes:
///
///     U₁ = implicit_euler(U + γ Δt G(U), γ Δt),    E = U + (U₁ - U) / (2γ²)
///     V  = implicit_euler(U + ((1 - γ) / γ) (U₁ - U) + γ Δt G(E), γ Δt)
template <class S>
class ImexRk2 final : public TileScheme<typename S::ModelType> {
  using M = typename S::ModelType;
  using T = typename S::T;
  using At = typename S::At;
  using Ode = CellOde<typename S::Here, T>;
  static constexpr double gamma = imex_gamma;

 public:
  TileResult advance(const StepConstants<M>& constants, const TileJob<M>& job) override {
    const S step(constants);
    const Fields in = job.in;
    const Fields out = job.out;
    const Fields E = stage_.view();
    const Fields first_flux = first_flux_.view();
    const Fields second_flux = second_flux_.view();
    const Range stage_cells = job.ends.inside(job.cells.grown(2));
    TileResult result;

    muscl_fluxes(step, in, stage_cells, first_flux);
    job.ends.set_end_fluxes(first_flux, stage_cells.faces());
    sweep<T>(stage_cells, [=, &result](At i) {
      const auto U = S::load(in, i);
      const auto D = stage_increment(step, first_flux, i);
      const auto solves = step.updating(i);
      const auto U1 = solves.stage(U + D, gamma, Ode{U, D, solves.span(gamma)});
      const auto stage = U + 1 / (2 * gamma * gamma) * (U1 - U);
      i.store(E, stage);
      i.store(out, U + (1 - gamma) / gamma * (U1 - U));
      result.require(i, step.accepts(stage, i));
    });
    if (result.invalid_cell) return result;

    job.ends.fill_ghosts(E, job.cells.grown(2), 1);
    muscl_fluxes(step, E, job.cells, second_flux);
    job.ends.set_end_fluxes(second_flux, job.cells.faces());
    sweep<T>(job.cells, [=, &result](At i) {
      const auto D = stage_increment(step, second_flux, i);
      const auto whole_D = (1 - gamma) * step.increment(first_flux, i).value() + D;
      const auto solves = step.updating(i);
      const auto V =
          solves.stage(S::load(out, i) + D, gamma, Ode{S::load(in, i), whole_D, solves.span()});
      i.store(out, V);
      job.note_speed(step, i, V);
      result.require(i, step.accepts(V, i));
    });
    return result;
  }

  [[nodiscard]] double flux(std::size_t field, Index face) const override {
    const double first = first_flux_.view()[field][face];
    return first + gamma * (second_flux_.view()[field][face] - first);
  }

 private:
  /// γ Δt G. This scheme amplifies rounding, so it fuses nothing and rounds alike everywhere.
  static typename S::U stage_increment(const S& step, Fields flux, At i) {
    return gamma * step.increment(flux, i).value();
  }

  static void muscl_fluxes(const S& step, Fields U, Range cells, Fields flux) {
    sweep<T>(cells.faces(), [=](At i) {
      const auto edge = [&](Index cell, double towards) {
        return tabulate<S::N, T>([&](std::size_t f) {
          const T centre = i.load(U[f], cell);
          return centre +
                 towards * minmod(centre - i.load(U[f], cell - 1), i.load(U[f], cell + 1) - centre);
        });
      };
      i.store(flux, rusanov_flux(step.face(i), edge(-1, 0.5), edge(0, -0.5)));
    });
  }

  FieldArrays stage_ = tile_arrays<S::N>();
  FieldArrays first_flux_ = tile_arrays<S::N>();
  FieldArrays second_flux_ = tile_arrays<S::N>();
};

}  // namespace catmood
