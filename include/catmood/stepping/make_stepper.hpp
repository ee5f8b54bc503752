#pragma once

#include <memory>
#include <stdexcept>
#include <utility>

#include "catmood/mood/cascade.hpp"
#include "catmood/plane/make_scheme.hpp"
#include "catmood/plane/tile_loop.hpp"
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

/// The loop over tiles, with `general` kernels or plain ones.
template <class T, bool general, Model M>
std::unique_ptr<Stepper> make_loop(const M& model, const Method& method) {
  if constexpr (Planar<M>) {
    return std::make_unique<plane::TileLoop<M, T>>(
        model, method, plane::make_tile_scheme<plane::Step<M, T, general>>(method));
  } else {
    constexpr bool every_scheme =
        !UsesPlaces<M> && !AllowsVacuum<M> && !HasProduct<M> && (!general || relaxed_count<M> > 0);
    return std::make_unique<TileLoop<M, T>>(
        model, method, make_tile_scheme<Step<M, T, general>, every_scheme>(method));
  }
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
  if constexpr (!relaxes) {
    if (!method.forced) return make_loop<T, false>(model, method);
  } else if constexpr ((AffineSource<M> || HasDrag<M>) && !Large<M> && !OneRate<M>) {
    if (plain && method.stiffness && !method.forced) return make_loop<T, false>(model, method);
  }
  // Two dimensions have no forcing.
  return make_loop < T, relaxes || !Planar < M >> (model, method);
}

}  // namespace catmood
