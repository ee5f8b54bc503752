#pragma once

#include <memory>
#include <stdexcept>
#include <utility>

#include "catmood/mood/cascade.hpp"
#include "catmood/schemes/cat2_paper.hpp"
#include "catmood/schemes/cat2_ua.hpp"
#include "catmood/schemes/cat4_ua.hpp"
#include "catmood/schemes/imex_rk2.hpp"
#include "catmood/stepping/compiled_schemes.hpp"
#include "catmood/stepping/tile_loop.hpp"

namespace catmood {

/// A model whose parameters have switched its relaxation off.
template <Model M>
struct Unrelaxed : M {
  static constexpr int relaxed = 0;
};

/// With `every_scheme` false, only those that `balance` are compiled.
template <class S, bool every_scheme>
std::unique_ptr<TileScheme<typename S::ModelType>> make_tile_scheme(const Method& method) {
  using enum Scheme;
  if (method.scheme == first_order) return std::make_unique<FirstOrder<S>>();
  if constexpr (is_compiled(cat2_ua))
    if (method.scheme == cat2_ua) return std::make_unique<Cascade<S, Cat2Ua>>(method.mood);
  if constexpr (is_compiled(cat4_ua))
    if (method.scheme == cat4_ua) return std::make_unique<Cascade<S, Cat4Ua>>(method.mood);
  if constexpr (every_scheme && is_compiled(cat2_tay))
    if (method.scheme == cat2_tay) return std::make_unique<Cascade<S, Cat2Tay>>(method.mood);
  if constexpr (every_scheme && is_compiled(cat2_trap))
    if (method.scheme == cat2_trap) return std::make_unique<Cascade<S, Cat2Trap>>(method.mood);
  if constexpr (every_scheme && is_compiled(imex_rk2))
    if (method.scheme == imex_rk2) return std::make_unique<ImexRk2<S>>();
  throw std::logic_error("the tile loop has no such scheme for this model");
}

/// The stepper of a method, on numbers of type T.
template <class T, Model M>
std::unique_ptr<Stepper> make_stepper(const M& model, const Method& method) {
  constexpr bool relaxes = relaxed_count<M> > 0;
  [[maybe_unused]] const bool plain =
      !method.last_resort.takes_every_lane && !method.expects_growth;
  if constexpr (relaxes && requires { bool(model.relaxes()); }) {
    if (!model.relaxes()) return make_stepper<T>(Unrelaxed<M>{model}, method);
  }
  if constexpr (Large<M> && relaxes && AffineSource<M> && !OneRate<M>) {
    bool exchanges = false;
    if constexpr (requires { model.known_exchange; }) exchanges = model.known_exchange != nullptr;
    if (plain && !exchanges) return make_stepper<T>(PresumedOneRate<M>{model}, method);
  }
  const auto loop = [&](std::unique_ptr<TileScheme<M>> scheme) {
    return std::make_unique<TileLoop<M, T>>(model, method, std::move(scheme));
  };
  constexpr bool every_scheme = !UsesPlaces<M> && !AllowsVacuum<M> && !HasProduct<M>;
  if constexpr (!relaxes) {
    if (!method.forced) return loop(make_tile_scheme<Step<M, T, false>, every_scheme>(method));
  } else if constexpr ((AffineSource<M> || HasDrag<M>) && !Large<M> && !OneRate<M>) {
    if (plain && method.stiffness && !method.forced)
      return loop(make_tile_scheme<Step<M, T, false>, every_scheme>(method));
  }
  return loop(make_tile_scheme < Step<M, T>, every_scheme && relaxes > (method));
}

}  // namespace catmood
