#pragma once

#include <array>
#include <cstddef>
#include <type_traits>

#include "catmood/balance/balance.hpp"

// Products B(U) U_x. Wherever a scheme takes the difference of F between two states, it adds B at
// their middle times their difference. So a face holds a state beside its flux. For a model without
// products all of this compiles to the difference of F.

namespace catmood {

template <Model M>
constexpr std::size_t product_fields = HasProduct<M> ? field_count<M> : 0;

/// A change in all fields at once, in no special proportion.
template <class T, std::size_t N>
State<T, N> generic_direction() {
  return tabulate<N, T>([](std::size_t f) { return 1 + 0.37 * static_cast<double>(f); });
}

/// F(U), and then U if there are products.
template <Model M, class T>
auto flux_and_state(const Placed<M, T>& here, const StateOf<M, T>& U) {
  if constexpr (HasProduct<M>)
    return std::array{here.flux(U), U};
  else
    return std::array<StateOf<M, T>, 1>{here.flux(U)};
}

/// -Δx (F_x + B U_x), and the state that B was taken at.
template <class T, std::size_t N>
struct Drop {
  State<T, N> value;
  State<T, N> middle;
};

/// From the differences of the flux and of the state, left less right.
template <Model M, class T, class U = StateOf<M, T>>
Drop<T, field_count<M>> drop_of([[maybe_unused]] const Placed<M, T>& here, const U& of_flux,
                                [[maybe_unused]] const U& of_state, const U& middle) {
  if constexpr (HasProduct<M>)
    return {of_flux + here.product(middle, of_state), middle};
  else
    return {of_flux, {}};
}
/// From two flux_and_state().
template <Model M, class T, class Both>
Drop<T, field_count<M>> drop_between(const Placed<M, T>& here, const Both& left,
                                     const Both& right) {
  return drop_of(here, left.front() - right.front(), left.back() - right.back(),
                 0.5 * (left.back() + right.back()));
}

/// The error that interpolation to the middle of a stencil makes on the state of rest around U.
/// Where S all but cancels a product, as between two layers of water, both must take one state, or
/// their difference feeds the slow waves. That state is the middle less this error. place(0) and
/// place(1) are the stencil's ends; fourth order reads one more on each side.
template <bool fourth_order, Model M, class T, class Place>
StateOf<M, T> bias_at_rest(const StateOf<M, T>& U, const Placed<M, T>& here, const T& share,
                           Place place) {
  const auto mean = [&](Index by) {
    return 0.5 * (carry(U, here, place(1 - by), share) + carry(U, here, place(by), share));
  };
  return (fourth_order ? mean(1) + 0.125 * (mean(1) - mean(2)) : mean(1)) - U;
}

/// Zeroes a face's flux in the fields that neither F nor a product moves. All of it would be
/// numerical viscosity, and would wear a fixed bed away.
template <Model M, class T, class U = StateOf<M, T>>
U sparing_static_fields([[maybe_unused]] const Placed<M, T>& here, U flux,
                        [[maybe_unused]] const U& left, [[maybe_unused]] const U& right) {
  if constexpr (HasProduct<M>) {
    constexpr std::size_t N = field_count<M>;
    const U way = generic_direction<T, N>();
    const auto west = vary(left, way, 0, N);
    const auto product = here.product(west, west);
    const auto F_left = here.flux(west);
    const auto F_right = here.flux(vary(right, way, 0, N));
    unroll<conserved_count<M>>([&](std::size_t f) {
      const auto is_idle = [&](const auto& F) { return F[f].value == 0 && F[f].slope == 0; };
      if (product[f].constant) flux[f] = select(is_idle(F_left) && is_idle(F_right), 0, flux[f]);
    });
  }
  return flux;
}

/// The faces of a pack of cells that MOOD has repaired.
template <class T>
struct RepairedFaces {
  typename T::Mask left;
  typename T::Mask right;
};
struct NoRepairs {};

/// The states on the faces of a tile, which products need. The candidate has one a face. The lower
/// levels of the cascade have a left and a right one, and their Riemann solver's between them. Each
/// cell takes the product over its own side of that path, and so gets the waves that run into it.
template <class S>
struct FaceStates {
  using M = typename S::ModelType;
  using T = typename S::T;
  using U = typename S::U;
  using At = typename S::At;
  static constexpr std::size_t N = product_fields<M>;
  static constexpr std::size_t jump_rows = 4 * N;
  /// With a candidate's state at each node, and for fourth order their curvature in the cells.
  static constexpr std::size_t rows(std::size_t nodes) {
    return jump_rows + (nodes > 1 ? 2 * nodes : 1) * N;
  }

  Fields arrays;

  /// They are stored after the fluxes and the balance_rows.
  static FaceStates after(Fields flux, std::size_t nodes) {
    return {flux.from_field(nodes * S::N + balance_rows<M>)};
  }
  [[nodiscard]] Fields candidate(std::size_t node) const {
    return arrays.from_field(jump_rows + node * N);
  }
  [[nodiscard]] Fields curvature(std::size_t node) const { return candidate(3 + node); }

  /// The rows of a face with two states: those, and the product on each side. The two places
  /// differ only where the medium jumps.
  static State<T, jump_rows> jump([[maybe_unused]] const typename S::Here& on_left,
                                  [[maybe_unused]] const U& left, [[maybe_unused]] const U& between,
                                  [[maybe_unused]] const U& right,
                                  [[maybe_unused]] const typename S::Here& on_right) {
    if constexpr (HasProduct<M>) {
      const U mean = 0.5 * (left + right);
      return joined(joined(left, right), joined(on_left.product(mean, left - between),
                                                on_right.product(mean, between - right)));
    } else {
      return {};
    }
  }
  static State<T, jump_rows> jump(const typename S::Here& here, const U& left, const U& between,
                                  const U& right) {
    return jump(here, left, between, right, here);
  }

  /// The drop across cells whose faces all jump, from that of the `fluxes`.
  [[nodiscard]] Drop<T, S::N> across([[maybe_unused]] const typename S::Here& here, const U& fluxes,
                                     [[maybe_unused]] At i) const {
    if constexpr (HasProduct<M>)
      return drop(here, fluxes + (part(3, i, 0) + part(2, i, 1)), part(1, i, 0), part(0, i, 1));
    else
      return {fluxes, {}};
  }

  /// The same at one of the `nodes` of a candidate, where only the `repaired` faces jump.
  template <std::size_t nodes, class Repaired>
  [[nodiscard]] Drop<T, S::N> across([[maybe_unused]] const typename S::Here& here, U fluxes,
                                     [[maybe_unused]] At i, [[maybe_unused]] Repaired repaired,
                                     [[maybe_unused]] std::size_t node = 0) const {
    if constexpr (HasProduct<M>) {
      U left = S::load(candidate(node), i);
      U right = S::load(candidate(node), i, 1);
      U bend{};  // NOLINT(misc-const-correctness): only for second order
      if constexpr (nodes > 1) bend = S::load(curvature(node), i);
      if constexpr (!std::is_same_v<Repaired, NoRepairs>) {
        left = select(repaired.left, part(1, i, 0), left);
        right = select(repaired.right, part(0, i, 1), right);
        bend = select(repaired.left || repaired.right, {}, bend);
        fluxes = fluxes + (select(repaired.left, part(3, i, 0), {}) +
                           select(repaired.right, part(2, i, 1), {}));
      }
      return drop(here, fluxes, left, right, bend);
    } else {
      return {fluxes, {}};
    }
  }

 private:
  /// As jump() orders them.
  [[nodiscard]] U part(std::size_t which, At i, Index side) const {
    return S::load(arrays.from_field(which * N), i, side);
  }
  static Drop<T, S::N> drop(const typename S::Here& here, const U& fluxes, const U& left,
                            const U& right, const U& bend = {}) {
    const U middle = 0.5 * (left + right) - bend;
    return {fluxes + here.product(middle, left - right), middle};
  }
};

}  // namespace catmood
