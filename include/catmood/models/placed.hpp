#pragma once

#include <cstddef>
#include <type_traits>

#include "catmood/core/outlined.hpp"
#include "catmood/core/sweep.hpp"
#include "catmood/models/concept.hpp"

namespace catmood {

/// A model at one place and time in each lane. Its functions take the state alone, so the formulas
/// that use it need not know of places. For a model that has none it compiles to nothing.
template <Model M, class T>
struct Placed {
  static constexpr auto name = M::name;
  static constexpr auto fields = M::fields;
  static constexpr int relaxed = M::relaxed;
  static constexpr bool affine = AffineSource<M>;
  static constexpr bool constant_speeds = ConstantSpeeds<M>;
  static constexpr std::size_t A = coefficient_count<M>;
  struct Nowhere {};

  const M& model;
  [[no_unique_address]] std::conditional_t<UsesPlaces<M>, PlaceOf<M, T>, Nowhere> place;

  /// value(row) reads the rows of Patch::places.
  template <class Value>
  static Placed from_rows(const M& model, [[maybe_unused]] double time,
                          [[maybe_unused]] Value value) {
    if constexpr (UsesPlaces<M>) {
      return {model,
              {value(0), time, tabulate<A, T>([&](std::size_t k) { return value(1 + k); }),
               tabulate<A, T>([&](std::size_t k) { return value(1 + A + k); })}};
    } else {
      return {model, {}};
    }
  }
  template <Index stride>
  static Placed in_pack(const M& model, Fields places, double time, At<T, stride> i,
                        Index offset = 0) {
    return from_rows(model, time, [&](std::size_t row) { return i.load(places[row], offset); });
  }
  /// The same place in every lane.
  static Placed at(const M& model, Fields places, double time, Index index = 0) {
    return from_rows(model, time, [&](std::size_t row) { return places[row][index]; });
  }

  /// A copy with change(number) in place of x, t and each coefficient and slope.
  template <class V, class Change>
  [[nodiscard]] Placed<M, V> mapped([[maybe_unused]] Change change) const {
    if constexpr (UsesPlaces<M>) {
      return {model,
              {change(place.x), change(place.t),
               tabulate<A, V>([&](std::size_t k) { return change(place.a[k]); }),
               tabulate<A, V>([&](std::size_t k) { return change(place.slope[k]); })}};
    } else {
      return {model, {}};
    }
  }
  template <class V>
  [[nodiscard]] Placed<M, V> as() const {
    return mapped<V>([](const T& number) { return V(number); });
  }
  [[nodiscard]] Placed<M, Scalar> lane(int which) const {
    return mapped<Scalar>([=](const T& pack) { return Scalar(pack.lanes()[which]); });
  }
  [[nodiscard]] Placed later([[maybe_unused]] const T& by) const {
    Placed moved = *this;
    if constexpr (UsesPlaces<M>) moved.place.t += by;
    return moved;
  }

  /// That part of the way to another place, at the same time.
  [[nodiscard]] Placed toward(const Placed& there, const T& part) const {
    const T left = 1 - part;
    return {model,
            {there.place.x - left * (there.place.x - place.x), place.t,
             there.place.a - left * (there.place.a - place.a),
             there.place.slope - left * (there.place.slope - place.slope)}};
  }
  /// A copy in dual numbers, whose derivatives are those changes of x and of the coefficients.
  [[nodiscard]] Placed<M, Dual<T>> moving(const T& x_change, const State<T, A>& a_change) const {
    Placed<M, Dual<T>> moved = as<Dual<T>>();
    moved.place.x = {place.x, x_change};
    unroll<A>([&](std::size_t k) { moved.place.a[k] = {place.a[k], a_change[k]}; });
    return moved;
  }

  [[nodiscard]] const auto* exchange() const
    requires(relaxed > 1) && requires(const M known) { known.known_exchange; }
  {
    return model.known_exchange;
  }

  template <class V>
  [[nodiscard]] StateOf<M, V> flux(const StateOf<M, V>& U) const {
    return call<member::Flux>(U);
  }
  template <class V>
    requires HasProduct<M>
  [[nodiscard]] StateOf<M, V> product(const StateOf<M, V>& U, const StateOf<M, V>& Ux) const {
    return outlined_if<Large<M>>([&] {
      if constexpr (ProductTakesPlace<M>)
        return model.product(U, Ux, as<V>().place);
      else
        return model.product(U, Ux);
    });
  }
  template <class V>
  [[nodiscard]] State<V, relaxed> relaxation(const StateOf<M, V>& U) const {
    if constexpr (HasRate<M>)
      return V(call<member::Rate>(U)) * (equilibrium(U) - tail<relaxed>(U));
    else if constexpr (HasDrag<M>)
      return {-drag(U) * (U.back() * abs(U.back()))};
    else
      return call<member::Relaxation>(U);
  }
  template <class V>
    requires HasEffects<M>
  [[nodiscard]] auto effects(const StateOf<M, V>& U) const {
    return call<member::Effects>(U);
  }
  template <class V>
    requires HasDrag<M>
  [[nodiscard]] V drag(const StateOf<M, V>& U) const {
    return call<member::Drag>(U);
  }
  template <class V>
    requires Has<M, member::Equilibrium> || HasDrag<M>
  [[nodiscard]] State<V, relaxed> equilibrium([[maybe_unused]] const StateOf<M, V>& U) const {
    if constexpr (HasDrag<M>)
      return {0};
    else
      return call<member::Equilibrium>(U);
  }
  template <class V>
  [[nodiscard]] State<V, 2> speeds(const StateOf<M, V>& U) const {
    return call<member::Speeds>(U);
  }
  template <class V>
    requires Has<M, member::Admissible>
  [[nodiscard]] typename V::Mask admissible(const StateOf<M, V>& U) const {
    return call<member::Admissible>(U);
  }

  template <class Member, class V>
  [[nodiscard]] auto call(const StateOf<M, V>& U) const {
    // The long functions of a large model are compiled once.
    constexpr bool apart = Large<M> && (std::is_same_v<Member, member::Flux> ||
                                        std::is_same_v<Member, member::Relaxation> ||
                                        std::is_same_v<Member, member::Equilibrium>);
    return outlined_if<apart>([&] {
      if constexpr (TakesState<M, Member, V>)
        return Member{}(model, U);
      else
        return Member{}(model, U, as<V>().place);
    });
  }
};

template <Model M, class T>
Placed<M, T> select(typename T::Mask condition, const Placed<M, T>& yes, const Placed<M, T>& no) {
  return {yes.model,
          {select(condition, yes.place.x, no.place.x), yes.place.t,
           select(condition, yes.place.a, no.place.a),
           select(condition, yes.place.slope, no.place.slope)}};
}

}  // namespace catmood
