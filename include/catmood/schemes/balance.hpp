#pragma once

#include <array>
#include <cstddef>
#include <type_traits>

#include "catmood/schemes/carry.hpp"
#include "catmood/schemes/step.hpp"

// The source S that is not stiff, and how it is balanced against the flux.
//
// A model's `carried` spreads a state U, with its motion removed, into a state of rest all around
// it. Call that state's flux ψ(x). Wherever a scheme takes a difference -δF, the source enters as
//
//     δψ + Δx (S(U) - ψ')
//
// with the same stencil δ. That is Δx S to the stencil's order. At rest ψ = F and ψ' = S, so all
// terms cancel.

namespace catmood {

/// Whose place the flux on a face was taken at. A balanced model keeps it beside the flux.
namespace seat {
constexpr double left_cell = -1;
constexpr double right_cell = 1;
/// The face's own: as the candidate took it, and as a repair did.
constexpr double candidate = 0;
constexpr double face = 2;
}  // namespace seat

/// The fields with a source.
template <Model M>
constexpr auto sourced_fields = [] {
  if constexpr (HasSource<M>) {
    std::array<std::size_t, M::sourced.size()> all{};
    for (std::size_t n = 0; n < all.size(); ++n) all[n] = field_named<M>(M::sourced[n]);
    return all;
  } else {
    return std::array<std::size_t, 0>{};
  }
}();

/// The seat; then, for one in a cell, what the cell on the left and the one on the right take
/// besides the flux, in each of those fields.
template <Model M>
constexpr std::size_t seat_rows = Balanced<M> ? 1 + 2 * sourced_fields<M>.size() : 0;

template <class S>
typename S::Here place_of_seat(const S& step, typename S::T which, typename S::At i, Index offset,
                               double when = 0) {
  return select(
      which == seat::left_cell, step.cell(i, offset - 1, when),
      select(which == seat::right_cell, step.cell(i, offset, when), step.face(i, offset, when)));
}

/// The state of the cell at `offset`, carried to another place.
template <class S>
typename S::U carried_to([[maybe_unused]] const typename S::Here& to,
                         [[maybe_unused]] const S& step, Fields in, typename S::At i,
                         Index offset) {
  if constexpr (Balanced<typename S::ModelType>)
    return carry(S::load(in, i, offset), step.cell(i, offset), to);
  else
    return S::load(in, i, offset);
}

/// `drop` with the source of U at `here`, times `scale`. stencil(ψ) must combine ψ(place) as the
/// drop does the fluxes, but for that scale.
template <Model M, class T, class Stencil>
StateOf<M, T> with_source(StateOf<M, T> drop, const Placed<M, T>& here, const StateOf<M, T>& U,
                          double dx, [[maybe_unused]] Stencil stencil,
                          std::type_identity_t<T> scale = 1) {
  static constexpr std::size_t count = M::sourced.size();
  static constexpr auto rows = sourced_fields<M>;
  State<T, count> gain = here.template call<member::Source>(U);
  if constexpr (Balanced<M>) {
    const auto still = tabulate<field_count<M>, T>(
        [&](std::size_t f) { return Mirror<M>::signs[f] < 0 ? T(0) : U[f]; });
    const auto rest_flux = [&]<class V>(const Placed<M, V>& at, const StateOf<M, V>& state) {
      if constexpr (Has<M, member::RestFlux>) {
        return at.template call<member::RestFlux>(state);
      } else {
        const auto F = at.flux(state);
        return tabulate<count, V>([&](std::size_t n) { return F[rows[n]]; });
      }
    };
    const auto psi = [&](Placed<M, T> there) {
      there.place.t = here.place.t;
      return rest_flux(there, carry(still, here, there));
    };
    const auto fixed = here.template as<Dual<T>>();
    auto moving = fixed;
    moving.place.x = {here.place.x, 1};
    unroll<coefficient_count<M>>(
        [&](std::size_t k) { moving.place.a[k] = {here.place.a[k], here.place.slope[k]}; });
    gain = gain - slopes(rest_flux(moving, carry(vary(still, still, 0, 0), fixed, moving)));
    gain = dx * gain - stencil(psi);
  } else {
    gain = dx * gain;
  }
  unroll<count>([&](std::size_t n) { drop[rows[n]] += scale * gain[n]; });
  return drop;
}

/// D with the source of the state U, in the middle of the step.
template <class S, class Stencil>
Increment<typename S::T, S::N> with_source(const Increment<typename S::T, S::N>& D, const S& step,
                                           const typename S::Here& here, const typename S::U& U,
                                           Stencil stencil) {
  return {D.factor, with_source(D.difference, here.later(step.dt / 2), U, step.dx, stencil)};
}

/// What the flux on the left (0) or the right (1) face of a cell is at rest, as that cell sees it.
template <class S, class Psi>
auto on_seat(Psi psi, const S& step, Fields seats, typename S::At i, Index side) {
  constexpr std::size_t count = sourced_fields<typename S::ModelType>.size();
  const auto which = i.load(seats[0], side);
  const auto more = i.template load<count>(seats.from_field(side == 0 ? 1 + count : 1), side);
  return psi(place_of_seat(step, which, i, side)) - select(abs(which) == 1, more, {});
}

/// The stencils of a face's two cells, of a cell's two faces, and of the places that the fluxes on
/// those were taken at.
template <class S>
auto between_cells(const S& step, typename S::At i) {
  return [&step, i](auto psi) { return psi(step.cell(i, -1)) - psi(step.cell(i)); };
}
template <class S>
auto between_faces(const S& step, typename S::At i) {
  return [&step, i](auto psi) { return psi(step.face(i)) - psi(step.face(i, 1)); };
}
template <class S>
auto between_seats(const S& step, Fields seats, typename S::At i) {
  return [&step, seats, i](auto psi) {
    return on_seat(psi, step, seats, i, 0) - on_seat(psi, step, seats, i, 1);
  };
}

}  // namespace catmood
