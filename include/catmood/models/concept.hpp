#pragma once

#include <concepts>
#include <cstddef>
#include <string_view>
#include <type_traits>

#include "catmood/core/dual.hpp"
#include "catmood/core/state.hpp"
#include "catmood/models/bound.hpp"
#include "catmood/models/place.hpp"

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
concept Model = HasName<M> && HasRelaxed<M>;

/// It has too many fields to unroll the loops over them, or to form a matrix of them all.
template <class M>
concept Large = field_count<M> > most_unrolled;

template <class M>
concept HasQuantities = requires {
  { (*&M::quantities)[0] } -> std::convertible_to<Quantity>;
  M::quantities.size();
};
template <class M>
concept HasCoefficients = requires {
  { (*&M::coefficients)[0] } -> std::same_as<const Coefficient&>;
};
template <class M>
inline constexpr std::size_t coefficient_count = 0;
template <HasCoefficients M>
inline constexpr std::size_t coefficient_count<M> = M::coefficients.size();
template <class M, class T>
using PlaceOf = Place<T, coefficient_count<M>>;

/// The functions of a model that may take a Place after the state.
namespace member {
#define CATMOOD_MEMBER(Name, name)                                 \
  struct Name {                                                    \
    template <class M, class... Arguments>                         \
    auto operator()(const M& model, const Arguments&... all) const \
        -> decltype(model.name(all...)) {                          \
      return model.name(all...);                                   \
    }                                                              \
  }
CATMOOD_MEMBER(Flux, flux);
CATMOOD_MEMBER(FluxY, flux_y);
CATMOOD_MEMBER(Product, product);
CATMOOD_MEMBER(Relaxation, relaxation);
CATMOOD_MEMBER(Rate, rate);
CATMOOD_MEMBER(Effects, effects);
CATMOOD_MEMBER(Drag, drag);
CATMOOD_MEMBER(Equilibrium, equilibrium);
CATMOOD_MEMBER(Source, source);
CATMOOD_MEMBER(RestFlux, rest_flux);
CATMOOD_MEMBER(Speeds, speeds);
CATMOOD_MEMBER(SpeedsY, speeds_y);
CATMOOD_MEMBER(Admissible, admissible);
CATMOOD_MEMBER(Subcharacteristic, subcharacteristic);
CATMOOD_MEMBER(Realizable, realizable);
CATMOOD_MEMBER(Derived, derived);
#undef CATMOOD_MEMBER
}  // namespace member

template <class M, class Member, class T = Pack>
concept TakesState = std::is_invocable_v<Member, M, StateOf<M, T>>;
template <class M, class Member, class T = Pack>
concept TakesPlace =
    !TakesState<M, Member, T> && std::is_invocable_v<Member, M, StateOf<M, T>, PlaceOf<M, T>>;
template <class M, class Member, class T = Pack>
concept Has = TakesState<M, Member, T> || TakesPlace<M, Member, T>;

/// It has a flux in y, and so two dimensions.
template <class M>
concept Planar = Has<M, member::FluxY>;

/// Whether it gives B(U) U_x as product(U, Ux), with those further arguments.
template <class M, class T, class... More>
concept GivesProduct = requires(const M model, StateOf<M, T> state, More... more) {
  { member::Product{}(model, state, state, more...) } -> std::same_as<StateOf<M, T>>;
};
template <class M>
concept ProductTakesPlace = !GivesProduct<M, Pack> && GivesProduct<M, Pack, PlaceOf<M, Pack>>;
template <class M>
concept HasProduct = GivesProduct<M, Pack> || ProductTakesPlace<M>;

/// It gives `rate` and `equilibrium` for R = rate (equilibrium - r).
template <class M>
concept HasRate = relaxed_count<M> > 0 && !Has<M, member::Relaxation> && Has<M, member::Rate> &&
                  Has<M, member::Equilibrium>;
/// It gives `drag` for R = -drag r |r|, in its one relaxed field r.
template <class M>
concept HasDrag =
    relaxed_count<M> == 1 && !Has<M, member::Relaxation> && !HasRate<M> && Has<M, member::Drag>;
/// It gives `effects`: what each rate of an exchange does to the relaxed fields.
template <class M, class... More>
concept GivesEffects = requires(const M model, StateOf<M, Pack> state, More... more) {
  { member::Effects{}(model, state, more...)[0] } -> std::convertible_to<State<Pack, M::relaxed>>;
};
template <class M>
concept HasEffects = relaxed_count<M> > 1 && (GivesEffects<M> || GivesEffects<M, PlaceOf<M, Pack>>);
template <class M>
concept AffineSource = requires { requires M::affine; } || HasRate<M>;
template <class M>
concept ConstantSpeeds = requires { requires M::constant_speeds; };

/// It has a source that is not stiff, in the fields that `sourced` names.
template <class M>
concept HasSource = requires {
  { (*&M::sourced)[0] } -> std::convertible_to<const char*>;
} && Has<M, member::Source>;
/// It gives `carried`, which says what its states of rest are.
template <class M>
concept Balanced = requires(const M model, StateOf<M, Pack> state, PlaceOf<M, Pack> place) {
  { model.carried(state, place, place) } -> std::same_as<StateOf<M, Pack>>;
};
/// In those states the flux balances a source, as pressure does gravity.
template <class M>
concept Hydrostatic = Balanced<M> && HasSource<M>;
/// Its flux depends on the place, and is continuous where that medium jumps.
template <class M>
concept Layered = TakesPlace<M, member::Flux> && !Hydrostatic<M>;
/// Only its product depends on the place, so its state is continuous where that medium jumps.
template <class M>
concept LayeredProduct = ProductTakesPlace<M> && !Layered<M> && !Hydrostatic<M>;
/// A step must know where its medium is rough.
template <class M>
concept HasMedium = Layered<M> || Hydrostatic<M> || LayeredProduct<M>;
/// It is Layered and has no `carried`, so a face averages the fluxes of its cells, not their
/// states.
template <class M>
concept AveragesFluxes = Layered<M> && !Balanced<M>;
/// Its first field is an amount, such as a density or a depth, that may be zero. `dries` is an
/// older name of the member.
template <class M>
concept AllowsVacuum = requires { requires M::allows_vacuum; } || requires { requires M::dries; };

template <class M, class... Members>
concept SomeTakePlace = (TakesPlace<M, Members> || ...);
template <class M>
concept RelaxesByPlace = relaxed_count<M> > 0 &&
                         (SomeTakePlace<M, member::Relaxation, member::Equilibrium> ||
                          (HasRate<M> && TakesPlace<M, member::Rate>) ||
                          (HasDrag<M> && TakesPlace<M, member::Drag>));
/// Its equations depend on x, t or coefficients, or have a source S.
template <class M>
concept UsesPlaces = HasCoefficients<M> || HasSource<M> || Balanced<M> || RelaxesByPlace<M> ||
                     ProductTakesPlace<M> ||
                     SomeTakePlace<M, member::Flux, member::Speeds, member::Admissible,
                                   member::Subcharacteristic, member::Realizable, member::Derived>;

template <class M>
concept HasRealizability = Has<M, member::Realizable, Scalar> && requires {
  { *&M::unrealizable } -> std::convertible_to<const char*>;
};

/// The index of that field, or the number of fields if there is none of that name.
template <class M>
constexpr std::size_t field_named(std::string_view name) {
  std::size_t field = 0;
  while (field < field_count<M> && name != M::fields[field]) ++field;
  return field;
}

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
