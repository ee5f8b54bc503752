#pragma once

#include <algorithm>
#include <concepts>
#include <tuple>
#include <type_traits>

#include "catmood/models/concept.hpp"
#include "catmood/models/mirror.hpp"

// Names what a model lacks, where the concept alone would print pages. catmood-compile shows the
// messages that start with "catmood:".

namespace catmood {

struct OptionalMembers {
  int description, odd_fields, parameters, quantities, affine, constant_speeds;
  int relaxation, derived, admissible, subcharacteristic, equilibrium, unrealizable;
  int sourced, mirror_image, velocity_of, allows_vacuum, vacuum_threshold;
  int odd_fields_y, mirror_image_y;
};

/// Here a name is ambiguous if M has it too, whatever its type, signature or access. So a member
/// that is declared wrongly can be told from one that is left out.
template <class M>
struct BesideOptionalMembers : M, OptionalMembers {};

#define CATMOOD_LACKS(member) (requires { &BesideOptionalMembers<M>::member; })
#define CATMOOD_IF_PRESENT(member, valid, form) \
  static_assert(CATMOOD_LACKS(member) || (valid), "catmood: `" #member "` must be " form)

template <class Pointer, class Value>
concept StaticArrayOf = requires(Pointer array) {
  { *array->begin() } -> std::convertible_to<Value>;
};

template <class Pointer>
concept StaticString = std::convertible_to<std::remove_pointer_t<Pointer>, const char*>;

template <class M>
concept HasParameters = requires {
  std::tuple_size<std::remove_pointer_t<decltype(&M::parameters)>>::value;
  std::get<0>(M::parameters).member;
};

template <class M>
constexpr void check_optional_data() {
#define CATMOOD_STATIC(member, form, ...)             \
  CATMOOD_IF_PRESENT(member, (requires {              \
                       { &M::member } -> __VA_ARGS__; \
                     }), "a public `static constexpr " form)
  CATMOOD_STATIC(description, "auto` with a string", StaticString);
  CATMOOD_STATIC(odd_fields, "std::array` of field names", StaticArrayOf<const char*>);
  CATMOOD_STATIC(affine, "bool`", std::same_as<const bool*>);
  CATMOOD_STATIC(constant_speeds, "bool`", std::same_as<const bool*>);
  CATMOOD_STATIC(allows_vacuum, "bool`", std::same_as<const bool*>);
  // Other models may have a number of their own with this name.
  if constexpr (!CATMOOD_LACKS(allows_vacuum)) {
    CATMOOD_STATIC(vacuum_threshold, "auto` with the name of a parameter", StaticString);
  }
#undef CATMOOD_STATIC
  CATMOOD_IF_PRESENT(parameters, HasParameters<M>,
                     "a public `static constexpr std::array` of Parameter");
  CATMOOD_IF_PRESENT(quantities, HasQuantities<M>,
                     "a public `static constexpr std::array` of Quantity");
}

/// Whether the function has that result, with a Place or without.
template <class M, class Member, class T, class Result>
concept Gives =
    (TakesState<M, Member, T> &&
     std::same_as<std::invoke_result_t<Member, M, StateOf<M, T>>, Result>) ||
    (TakesPlace<M, Member, T> &&
     std::same_as<std::invoke_result_t<Member, M, StateOf<M, T>, PlaceOf<M, T>>, Result>);

template <class M>
concept HasFlux = Gives<M, member::Flux, Pack, StateOf<M, Pack>> &&
                  Gives<M, member::Flux, Dual<Pack>, StateOf<M, Dual<Pack>>>;
template <class M>
concept HasRelaxation = relaxed_count<M> == 0 || HasRate<M> || HasDrag<M> ||
                        Gives<M, member::Relaxation, Dual<Pack>, State<Dual<Pack>, M::relaxed>>;
template <class M>
concept HasSpeeds = Gives<M, member::Speeds, Pack, State<Pack, 2>>;
template <class M>
concept HasDerived =
    !HasQuantities<M> ||
    Gives<M, member::Derived, Dual<Scalar>, State<Dual<Scalar>, M::quantities.size()>>;
template <class M>
concept HasVelocities = requires(const M model) {
  { model.velocity_of(std::size_t{}) } -> std::same_as<double>;
};

template <class M, class T>
constexpr void check_optional_functions() {
  CATMOOD_IF_PRESENT(
      admissible, (Gives<M, member::Admissible, T, typename T::Mask>),
      "`template <class T> auto admissible(const State<T, N>& U) const`, returning a comparison");
  CATMOOD_IF_PRESENT(subcharacteristic, (Gives<M, member::Subcharacteristic, T, typename T::Mask>),
                     "`template <class T> auto subcharacteristic(const State<T, N>& U) const`, "
                     "returning a comparison");
  CATMOOD_IF_PRESENT(equilibrium, (Gives<M, member::Equilibrium, T, State<T, relaxed_count<M>>>),
                     "`template <class T> State<T, K> equilibrium(const State<T, N>& U) const`, "
                     "with one value a relaxed field");
}

/// Names such as `source` are common in helpers, so only those that take a Place count here.
template <class M>
constexpr void check_balance() {
  if constexpr (HasSource<M>) {
    static_assert(Gives<M, member::Source, Dual<Pack>, State<Dual<Pack>, M::sourced.size()>>,
                  "catmood: `source` must return one value for each field in `sourced`");
    static_assert(
        std::ranges::all_of(M::sourced,
                            [](const char* name) { return field_named<M>(name) < field_count<M>; }),
        "catmood: `sourced` names something that is not one of the `fields`");
  } else {
    static_assert(
        !requires(const M model, StateOf<M, Pack> state, PlaceOf<M, Pack> place) {
          model.template source<Pack>(state, place);
        },
        "catmood: `source` needs `static constexpr std::array sourced` to name the "
        "fields that it acts on");
    static_assert(CATMOOD_LACKS(sourced),
                  "catmood: `sourced` must be a `static constexpr std::array` of field names, "
                  "beside `template <class T> State<T, M> source(const State<T, N>& U, const "
                  "Place<T, C>& at) const`, for M `sourced` fields and C `coefficients`");
  }
  static_assert(
      Balanced<M> || !UsesPlaces<M> || !requires { &M::template carried<Pack>; },
      "catmood: `carried` must be `template <class T> State<T, N> carried(const State<T, "
      "N>& U, const Place<T, C>& from, const Place<T, C>& to) const`");
  static_assert(!ConstantSpeeds<M> || !TakesPlace<M, member::Speeds>,
                "catmood: with `constant_speeds`, `speeds` cannot take a Place");
}

/// A model may have a helper called `product`. It counts as the member, wrongly declared, only if
/// it takes two states and returns a list.
template <class M, class T = Pack, class U = StateOf<M, T>>
constexpr void check_product() {
  static_assert(
      HasProduct<M> ||
          !(
              std::is_invocable_v<member::Product, M, U, U, PlaceOf<M, T>> ||
              requires(const M model, U state) { model.product(state, state).size(); } ||
              requires(M model, U state) {
                { model.product(state, state) } -> std::same_as<U>;
              }),
      "catmood: `product` must be `template <class T> State<T, N> product(const State<T, N>& U, "
      "const State<T, N>& Ux) const`, with one value a field");
}

template <class M>
constexpr void check_kinetics() {
  CATMOOD_IF_PRESENT(mirror_image, PermutedByMirror<M> && Mirror<M>::undoes_itself(),
                     "`static constexpr std::size_t mirror_image(std::size_t field)`, and must "
                     "swap fields in pairs");
  CATMOOD_IF_PRESENT(velocity_of, HasVelocities<M>,
                     "`double velocity_of(std::size_t relaxed_field) const`");
}

template <class M>
constexpr void check_plane() {
  if constexpr (Planar<M>) {
    static_assert(!UsesPlaces<M> && !SomeTakePlace<M, member::FluxY, member::SpeedsY>,
                  "catmood: two dimensions have no `coefficients`, `source`, `carried` or Place");
    static_assert(!HasProduct<M>, "catmood: two dimensions have no `product`");
    static_assert(!AllowsVacuum<M>, "catmood: two dimensions have no `allows_vacuum`");
    static_assert(Gives<M, member::FluxY, Pack, StateOf<M, Pack>> &&
                      Gives<M, member::FluxY, Dual<Pack>, StateOf<M, Dual<Pack>>>,
                  "catmood: `flux_y` must be `template <class T> State<T, N> flux_y(const "
                  "State<T, N>& U) const`, with one value a field");
    static_assert(Gives<M, member::SpeedsY, Pack, State<Pack, 2>>,
                  "catmood: beside `flux_y` the model needs `template <class T> State<T, 2> "
                  "speeds_y(const State<T, N>& U) const`, with the slowest and the fastest speed");
    CATMOOD_IF_PRESENT(odd_fields_y, (requires {
                         { &M::odd_fields_y } -> StaticArrayOf<const char*>;
                       }), "a public `static constexpr std::array` of field names");
    CATMOOD_IF_PRESENT(mirror_image_y, (PermutedByMirror<M, 1> && Mirror<M, 1>::undoes_itself()),
                       "`static constexpr std::size_t mirror_image_y(std::size_t field)`, and "
                       "must swap fields in pairs");
  } else {
    static_assert(
        !Has<M, member::SpeedsY> && !requires(M model, StateOf<M, Pack> U) { model.flux_y(U); },
        "catmood: two dimensions need `template <class T> State<T, N> flux_y(const State<T, N>& "
        "U) const`");
  }
}

template <class M>
constexpr void check_functions() {
  static_assert(HasFlux<M>,
                "catmood: the model needs `template <class T> State<T, N> flux(const State<T, N>& "
                "U) const`, with one value a field");
  static_assert(HasRelaxation<M>,
                "catmood: the model needs `template <class T> State<T, K> relaxation(const "
                "State<T, N>& U) const`, with one value a relaxed field; or `rate` and "
                "`equilibrium`; or `drag`, if one field relaxes");
  static_assert(HasSpeeds<M>,
                "catmood: the model needs `template <class T> State<T, 2> speeds(const State<T, "
                "N>& U) const`, with the slowest and the fastest speed");
  static_assert(HasDerived<M>,
                "catmood: the model needs `template <class T> State<T, M> derived(const State<T, "
                "N>& U) const`, with one value a quantity");
  static_assert(CATMOOD_LACKS(relaxation) || relaxed_count<M> > 0,
                "catmood: `relaxation` would be ignored, since `relaxed` is 0");
  static_assert(!HasDrag<M> || CATMOOD_LACKS(equilibrium),
                "catmood: `equilibrium` would be ignored, since that of a `drag` is 0");
  static_assert(CATMOOD_LACKS(derived) || !CATMOOD_LACKS(quantities),
                "catmood: `derived` needs `static constexpr std::array quantities` to name its "
                "values");
  static_assert(CATMOOD_LACKS(unrealizable) || HasRealizability<M>,
                "catmood: `unrealizable` must be a string, beside `template <class T> auto "
                "realizable(const State<T, N>& U) const`, returning a comparison");
  check_optional_functions<M, Pack>();
  check_optional_functions<M, Scalar>();
}

#undef CATMOOD_IF_PRESENT
#undef CATMOOD_LACKS

/// A step keeps some dozens of states on the stack.
template <class M>
concept TooLarge = HasFields<M> && field_count<M> > 256;

template <class M>
constexpr bool check_model() {
  constexpr bool plain =
      std::is_class_v<M> && !std::is_final_v<M> && std::is_default_constructible_v<M>;
  static_assert(plain, "catmood: a model is a struct with a default constructor, and not final");
  static_assert(HasName<M>, "catmood: the model needs `static constexpr auto name`, a string");
  static_assert(HasFields<M>,
                "catmood: the model needs `static constexpr std::array fields`, their names");
  static_assert(!HasFields<M> || HasRelaxed<M>,
                "catmood: the model needs `static constexpr int relaxed`, the number of its last "
                "fields that have a source");
  static_assert(!TooLarge<M>, "catmood: a model may have 256 fields at most");
  if constexpr (plain && HasRelaxed<M> && !TooLarge<M>) {
    check_optional_data<M>();
    check_functions<M>();
    check_balance<M>();
    check_product<M>();
    check_kinetics<M>();
    check_plane<M>();
  }
  return true;
}

}  // namespace catmood
