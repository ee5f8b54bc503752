#pragma once

#include <cstddef>

#include "catmood/balance/products.hpp"

// A flux that depends on the place. Across a jump of that medium the flux is continuous and the
// state is not, so a scheme that compares states there feeds energy in.

namespace catmood {

/// The interface_flux() needs a matrix of all fields.
template <class M>
concept HasInterfaces = (Layered<M> || LayeredProduct<M>) && !Large<M>;

/// F(U) + B(U) v, for a fixed v. Two media have the same waves if they agree in this.
template <Model M, class T>
StateOf<M, T> transport_of(const Placed<M, T>& here, const StateOf<M, T>& state) {
  if constexpr (ProductTakesPlace<M>)
    return here.flux(state) + here.product(state, generic_direction<T, field_count<M>>());
  return here.flux(state);
}

/// Gives the `wanted` faces the flux between two media, where it holds.
template <class S>
void meet_at_interface(const S& step, typename S::T::Mask wanted, const typename S::U& left,
                       const typename S::U& right, Fields flux, Fields jumps, typename S::At i) {
  const auto on_left = step.cell(i, -1, 0.5);
  const auto on_right = step.cell(i, 0, 0.5);
  const auto across = interface_flux(on_left, left, on_right, right);
  i.store_where(wanted && across.holds, flux, across.flux);
  i.store_where(wanted && across.holds, jumps,
                FaceStates<S>::jump(on_left, left, across.state, right, on_right));
}

/// The cells' fluxes interpolated to a face, less the flux of their interpolated state, `middle`.
/// Added to a face's flux, it keeps states of uniform flux steady to rounding.
template <int order, class S>
typename S::U flux_defect(const S& step, Fields in, const typename S::U& middle, typename S::At i) {
  const auto mean = [&](Index by) {
    return 0.5 * (step.cell(i, -by).flux(S::load(in, i, -by)) +
                  step.cell(i, by - 1).flux(S::load(in, i, by - 1)));
  };
  const auto interpolated = order == 2 ? mean(1) : mean(1) + 0.125 * (mean(1) - mean(2));
  return interpolated - step.face(i).flux(middle);
}

/// Whether the two cells of a face would give their states, or the mean of those, different fluxes.
template <class S>
typename S::T::Mask media_differ(const S& step, const typename S::U& left,
                                 const typename S::U& right, typename S::At i) {
  const auto for_state = [&](const typename S::U& state) {
    return largest_magnitude(transport_of(step.cell(i, -1), state) -
                             transport_of(step.cell(i), state)) > 0;
  };
  return for_state(left) || for_state(right) || for_state(0.5 * (left + right));
}

/// The place of a face. Between cells of one medium it is theirs, whatever the cells beyond
/// suggest.
template <class S>
typename S::Here place_between(const S& step, typename S::T::Mask one_medium, typename S::At i) {
  return select(one_medium, step.cell(i, 0, 0.5), step.face(i, 0, 0.5));
}

/// Whether a quantity has a step, a kink or noise above `tolerance`. `rise` are its differences
/// across a face and the three on each side.
template <class T>
typename T::Mask is_rough(const State<T, 7>& rise, const T& tolerance) {
  const auto third = tabulate<5, T>(
      [&](std::size_t n) { return multiply_add(T(-2), rise[n + 1], rise[n] + rise[n + 2]); });
  return largest_magnitude(third) > 0.3 * largest_magnitude(rise) + tolerance;
}

/// Whether value(n), in the four cells on each side of a face, is rough, or bends so fast that the
/// candidate would make energy.
template <class Value>
auto is_unresolved(Value value) {
  using T = decltype(value(0));
  const auto rise = tabulate<7, T>([&](Index n) { return value(n - 3) - value(n - 4); });
  const auto bend = tabulate<6, T>([&](std::size_t n) { return rise[n + 1] - rise[n]; });
  const T size = max(abs(value(-1)), abs(value(0)));
  return is_rough(rise, 1e-7 * size) || largest_magnitude(bend) > 0.007 * size;
}

/// Whether the grid fails to resolve the medium near a face. Only the coefficients that the waves
/// depend on count, and dual numbers tell which those are.
template <class S>
typename S::T::Mask is_near_interface(const S& step, Fields in, typename S::At i) {
  using T = typename S::T;
  const auto state = 0.5 * (S::load(in, i, -1) + S::load(in, i));
  const auto reads = [&](auto make_vary) {
    auto here = step.face(i).template as<Dual<T>>();
    make_vary(here.place);
    const auto F = transport_of(here, vary(state, state, 0, 0));
    return in_some<S::N>([&](std::size_t f) { return !F[f].constant; });
  };
  auto near = T::Mask::everywhere(false);
  unroll<coefficient_count<typename S::ModelType>>([&](std::size_t k) {
    if (reads([k](auto& place) { place.a[k].constant = place.slope[k].constant = false; }))
      near = near || is_unresolved([&](Index n) { return step.cell(i, n).place.a[k]; });
  });
  if (reads([](auto& place) { place.x.constant = false; })) {
    const auto F = tabulate<8, typename S::U>(
        [&](Index n) { return transport_of(step.cell(i, n - 4), state); });
    near = near || in_some<S::N>([&](std::size_t f) {
             return is_unresolved([&](Index n) { return F[n + 4][f]; });
           });
  }
  return near;
}

}  // namespace catmood
