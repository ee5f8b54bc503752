#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <type_traits>

#include "catmood/balance/carry.hpp"
#include "catmood/stepping/step.hpp"

// The source S that is not stiff, and how it is balanced against the flux.
//
// Stop a state U, and let the model's `carried` continue it as a state of rest all around its
// place. Call the flux of that state ψ(x). Wherever a scheme takes a difference -δF, S enters as
//
//     δψ + Δx (S(U) - ψ')
//
// with the same stencil δ. That is Δx S to the stencil's order. At rest ψ = F and ψ' = S, so all
// terms cancel. A product is balanced in the same way. Where the data are far from rest, ψ goes
// only a share of the way: see rest_share().

namespace catmood {

/// The place whose coefficients the flux on a face was evaluated with. The source must use the same
/// place to balance it, so a Hydrostatic model stores this beside each flux.
namespace taken_at {
constexpr double left_cell = -1;
constexpr double right_cell = 1;
/// Both mean the face itself: in the candidate's flux, and in a repaired one.
constexpr double candidate = 0;
constexpr double face = 2;
}  // namespace taken_at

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

/// The rows stored beside a face's flux: `taken_at`; then, in each field with a source, what the
/// left cell and what the right cell gain besides that flux.
template <Model M>
constexpr std::size_t balance_rows = Hydrostatic<M> ? 1 + 2 * sourced_fields<M>.size() : 0;

template <class S>
typename S::Here place_of_flux(const S& step, typename S::T which, typename S::At i, Index offset,
                               double when = 0) {
  return select(which == taken_at::left_cell, step.cell(i, offset - 1, when),
                select(which == taken_at::right_cell, step.cell(i, offset, when),
                       step.face(i, offset, when)));
}

/// The rest_share() of a face, and the larger one of a cell's two faces.
template <class S>
typename S::T share_on_face([[maybe_unused]] const S& step, [[maybe_unused]] typename S::At i,
                            [[maybe_unused]] Index offset = 0) {
  if constexpr (Hydrostatic<typename S::ModelType>) return i.load(step.shares, offset);
  return 1;
}
template <class S>
typename S::T share_in_cell(const S& step, typename S::At i) {
  return max(share_on_face(step, i), share_on_face(step, i, 1));
}

/// The state of the cell at `offset`, carried that share of the way to another place.
template <class S>
typename S::U carried_to(const typename S::Here& to, const typename S::T& share, const S& step,
                         Fields in, typename S::At i, Index offset) {
  return carry(S::load(in, i, offset), step.cell(i, offset), to, share);
}

/// ψ(place) around one state. With `of_state` it gives the state of rest, not its flux.
template <Model M, class T, bool of_state = false>
class RestFlux {
  static constexpr std::size_t count = of_state ? field_count<M> : sourced_fields<M>.size();

 public:
  static constexpr bool is_flux = !of_state;
  const T share;

  RestFlux(const Placed<M, T>& here, const StateOf<M, T>& U, const T& carried_share)
      : share(carried_share), here_(here), at_rest_(tabulate<field_count<M>, T>([&](std::size_t f) {
          return Mirror<M>::signs[f] < 0 ? T(0) : U[f];
        })) {}

  State<T, count> operator()(const Placed<M, T>& there) const { return at(there, share); }
  [[nodiscard]] State<T, count> at(const Placed<M, T>& there, const T& part) const {
    const Placed<M, T> partway = here_.toward(there, part);
    return flux(partway, carry(at_rest_, here_, partway));
  }
  /// ψ', for a share of 1.
  [[nodiscard]] State<T, count> slope() const { return along(here_.moving(1, here_.place.slope)); }
  /// Its change from here to there, to first order.
  [[nodiscard]] State<T, count> change_toward(const Placed<M, T>& there) const {
    return along(here_.moving(there.place.x - here_.place.x, there.place.a - here_.place.a));
  }

 private:
  template <class V>
  static State<V, count> flux([[maybe_unused]] const Placed<M, V>& at, const StateOf<M, V>& state) {
    if constexpr (of_state) {
      return state;
    } else if constexpr (Has<M, member::RestFlux>) {
      return at.template call<member::RestFlux>(state);
    } else {
      const auto F = at.flux(state);
      return tabulate<count, V>([&](std::size_t n) { return F[sourced_fields<M>[n]]; });
    }
  }
  [[nodiscard]] State<T, count> along(const Placed<M, Dual<T>>& moving) const {
    return slopes(
        flux(moving, carry(vary(at_rest_, at_rest_, 0, 0), here_.template as<Dual<T>>(), moving)));
  }

  Placed<M, T> here_;
  StateOf<M, T> at_rest_;
};

/// How a source enters beside a difference of fluxes. combine(ψ) must combine ψ(place) as that
/// difference does the fluxes.
template <class T, class Combine>
struct Stencil {
  T share;
  Combine combine;
};
template <class T, class Combine>
Stencil(T, Combine) -> Stencil<T, Combine>;

/// A Stencil that also knows the state, `middle`, at which a product's B was evaluated.
template <class Plain, class U>
struct StencilAround : Plain {
  U middle;
};
template <class U, class Plain>
StencilAround<Plain, U> around(const U& middle, const Plain& stencil) {
  return {stencil, middle};
}

/// Adds `scale` Δx S(U), in its balanced form, to a difference of fluxes -δF.
template <Model M, class T, class AnyStencil>
StateOf<M, T> with_source(StateOf<M, T> drop, const Placed<M, T>& here, const StateOf<M, T>& U,
                          double dx, [[maybe_unused]] const AnyStencil& stencil,
                          std::type_identity_t<T> scale = 1) {
  auto gain = here.template call<member::Source>(U);
  if constexpr (Balanced<M>) {
    const RestFlux<M, T> psi(here, U, stencil.share);
    gain = dx * (gain - psi.share * psi.slope()) - stencil.combine(psi);
    if constexpr (HasProduct<M>) {
      const RestFlux<M, T, true> rest(here, U, stencil.share);
      drop = drop - scale * (here.product(stencil.middle, stencil.combine(rest)) +
                             here.product(U, (dx * rest.share) * rest.slope()));
    }
  } else {
    gain = dx * gain;
  }
  unroll<M::sourced.size()>([&](std::size_t n) { drop[sourced_fields<M>[n]] += scale * gain[n]; });
  return drop;
}

/// The same for the increment Δt G, with S in the middle of the step.
template <class S, class AnyStencil>
Increment<typename S::T, S::N> with_source(const Increment<typename S::T, S::N>& D, const S& step,
                                           const typename S::Here& here, const typename S::U& U,
                                           const AnyStencil& stencil) {
  return {D.factor, with_source(D.difference, here.later(step.dt / 2), U, step.dx, stencil)};
}

/// Whether the balanced source depends on a relaxed field. If not, its argument needs no solve.
/// Dual numbers track which results are constant, so this is decided at compile time.
template <Model M, class T>
bool source_reads_relaxed(const Placed<M, T>& here, const StateOf<M, T>& U) {
  for (std::size_t f = conserved_count<M>; f < field_count<M>; ++f) {
    if (Balanced<M> && Mirror<M>::signs[f] > 0) return true;
  }
  if (Balanced<M> && HasProduct<M>) return true;
  const auto source =
      here.template call<member::Source>(vary(U, U, conserved_count<M>, field_count<M>));
  return in_some<M::sourced.size()>([&](std::size_t n) { return !source[n].constant; });
}

/// work(solves) with the cheapest solves that give with_source() its state.
template <class S, class Work>
auto for_source(const S& step, typename S::At i, bool on_faces, const typename S::U& U, Work work) {
  if constexpr (relaxed_count<typename S::ModelType> > 0) {
    if (source_reads_relaxed(step.cell(i), U))
      return work(on_faces ? step.on_face(i) : step.in_cell(i));
  }
  return work(step.unrelaxed(i, on_faces));
}

/// Some field both relaxes and has a source, as a river has friction and a slope.
template <class M>
concept RelaxesAgainstSource =
    std::ranges::any_of(sourced_fields<M>, [](std::size_t f) { return f >= conserved_count<M>; });

/// Calls visit(field, Δt S, excess) for each such field. The excess is (S + R / ε) over R / ε: 0 in
/// uniform flow, and not finite at rest.
template <Model M, class T, class Visit>
void weigh_source(const Placed<M, T>& here, const StateOf<M, T>& U, Span<T> span, double dt,
                  Visit visit) {
  const auto source = T(dt) * here.template call<member::Source>(U);
  const auto R = span.weight * here.relaxation(U);
  unroll<M::sourced.size()>([&](std::size_t n) {
    const std::size_t f = sourced_fields<M>[n];
    if (f >= conserved_count<M>)
      visit(f, source[n], 1 + span.e * source[n] / R[f - conserved_count<M>]);
  });
}

/// Q: the state, relaxed in place for half a step. A flow that its source keeps up must not slow
/// down, so it takes S as far as R balances that.
template <class S, class T = typename S::T>
typename S::U relaxed_in_place([[maybe_unused]] const S& step,
                               [[maybe_unused]] const typename S::Here& here,
                               const typename S::Solves& solves, const typename S::U& U) {
  if constexpr (RelaxesAgainstSource<typename S::ModelType>) {
    typename S::U balanced{};
    weigh_source(here, U, solves.span(), step.dt,
                 [&](std::size_t f, const T& source, const T& excess) {
                   balanced[f] = select(is_finite(excess), source / (1 + excess * excess), 0);
                 });
    return solves.mean(U, {1, balanced});
  } else {
    return solves.mean(U);
  }
}
template <class S>
typename S::U relaxed_in_place(const S& step, Fields in, typename S::At i) {
  return relaxed_in_place(step, step.cell(i), step.in_cell(i), S::load(in, i));
}

/// ψ on the left (0) or the right (1) face of a cell, at the place where that face's flux was
/// taken. A HydrostaticFlux carries its states by the face's share, which may not be the cell's.
template <class S, class Psi>
auto rest_flux_on_face(const Psi& psi, const S& step, Fields balance, typename S::At i,
                       Index side) {
  constexpr std::size_t count = sourced_fields<typename S::ModelType>.size();
  const auto which = i.load(balance[0], side);
  const auto in_a_cell = abs(which) == 1;
  if (!any(in_a_cell)) return psi(step.face(i, side));
  const auto share = select(in_a_cell, share_on_face(step, i, side), psi.share);
  decltype(psi.slope()) more{};
  if constexpr (Psi::is_flux)
    more = i.template load<count>(balance.from_field(side == 0 ? 1 + count : 1), side);
  return psi.at(place_of_flux(step, which, i, side), share) +
         select(in_a_cell, (psi.share - share) * psi.change_toward(step.face(i, side)) - more, {});
}

/// The stencils of a face's two cells, of a cell's two faces, and of the places that the fluxes on
/// those were taken at.
template <class S>
auto between_cells(const S& step, typename S::At i) {
  return Stencil{share_on_face(step, i),
                 [&step, i](const auto& psi) { return psi(step.cell(i, -1)) - psi(step.cell(i)); }};
}
template <class S>
auto between_faces(const S& step, typename S::At i) {
  return Stencil{share_in_cell(step, i),
                 [&step, i](const auto& psi) { return psi(step.face(i)) - psi(step.face(i, 1)); }};
}
template <class S>
auto between_fluxes(const S& step, Fields balance, typename S::At i) {
  return Stencil{share_in_cell(step, i), [&step, balance, i](const auto& psi) {
                   return rest_flux_on_face(psi, step, balance, i, 0) -
                          rest_flux_on_face(psi, step, balance, i, 1);
                 }};
}

}  // namespace catmood
