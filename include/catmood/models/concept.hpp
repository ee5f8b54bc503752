#pragma once

#include <array>
#include <concepts>
#include <cstddef>

#include "catmood/core/dual.hpp"
#include "catmood/core/state.hpp"
#include "catmood/models/bound.hpp"

namespace catmood {

/// A member of a model that becomes the option -model_NAME. Its initialiser is the default.
template <class M>
struct Parameter {
  constexpr Parameter(const char* option, double M::* pointer, const char* text, Bound limit = {})
      : name(option), member(pointer), help(text), bound(limit) {}
  const char* name;
  double M::* member;
  const char* help;
  Bound bound;
};

/// A function of the state that can be written out, or be given in place of one field.
struct Quantity {
  const char* name;
  const char* instead_of;
};

template <class M>
constexpr std::size_t field_count = M::fields.size();
template <class M>
constexpr std::size_t relaxed_count = M::relaxed;
template <class M>
constexpr std::size_t conserved_count = field_count<M> - relaxed_count<M>;
template <class M, class T>
using StateOf = State<T, field_count<M>>;

template <class M>
concept HasName = requires {
  { *&M::name } -> std::convertible_to<const char*>;
};
template <class M>
concept HasFields = requires {
  { M::fields[0] } -> std::convertible_to<const char*>;
  requires M::fields.size() > 0;
};
template <class M>
concept HasRelaxed = HasFields<M> && std::integral<decltype(M::relaxed)> &&
                     requires { requires static_cast<std::size_t>(M::relaxed) <= field_count<M>; };
template <class M>
concept HasFlux = requires(const M model, StateOf<M, Pack> state, StateOf<M, Dual<Pack>> varied) {
  { model.flux(state) } -> std::same_as<StateOf<M, Pack>>;
  { model.flux(varied) } -> std::same_as<StateOf<M, Dual<Pack>>>;
};
template <class M>
concept HasRelaxation =
    (relaxed_count<M> == 0) || requires(const M model, StateOf<M, Dual<Pack>> state) {
      { model.relaxation(state) } -> std::same_as<State<Dual<Pack>, relaxed_count<M>>>;
    };
template <class M>
concept HasSpeeds = requires(const M model, StateOf<M, Pack> state) {
  { model.speeds(state) } -> std::same_as<State<Pack, 2>>;
};
template <class M>
concept HasQuantities = requires {
  { (*&M::quantities)[0] } -> std::convertible_to<Quantity>;
  M::quantities.size();
};
template <class M>
concept HasDerived = !HasQuantities<M> || requires(const M model, StateOf<M, Dual<Scalar>> state) {
  { model.derived(state) } -> std::same_as<State<Dual<Scalar>, M::quantities.size()>>;
};

template <class M>
concept Model =
    HasName<M> && HasRelaxed<M> && HasFlux<M> && HasRelaxation<M> && HasSpeeds<M> && HasDerived<M>;

template <class M>
concept AffineSource = requires { requires M::affine; };
template <class M>
concept ConstantSpeeds = requires { requires M::constant_speeds; };

template <class M>
concept HasRealizability = requires(const M model, StateOf<M, Scalar> state) {
  { *&M::unrealizable } -> std::convertible_to<const char*>;
  { model.realizable(state) } -> std::same_as<Scalar::Mask>;
};

/// Finite (CAD) and physically admissible (PAD).
template <Model M, class T>
typename T::Mask is_valid(const M& model, const StateOf<M, T>& state) {
  if constexpr (requires { model.admissible(state); }) {
    return is_finite(state) && model.admissible(state);
  } else {
    return is_finite(state);
  }
}

template <Model M, class T>
T largest_speed(const M& model, const StateOf<M, T>& state) {
  return largest_magnitude(model.speeds(state));
}

}  // namespace catmood
