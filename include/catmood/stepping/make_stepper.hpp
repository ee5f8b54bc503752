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

/// The tile loop with the kernels of S. Without `every_scheme`, only those that `balance` exist.
template <class S, bool every_scheme, class M>
std::unique_ptr<Stepper> make_tile_loop(const M& model, const Method& method) {
  using enum Scheme;
  // make_unique would compile a pointer class for each scheme, which takes as long as a scheme.
  std::unique_ptr<TileScheme<M>> kernels;
  if (method.scheme == first_order) kernels.reset(new FirstOrder<S>());
  if constexpr (is_compiled(cat2_ua))
    if (method.scheme == cat2_ua) kernels.reset(new Cascade<S, Cat2Ua>(method.mood));
  if constexpr (is_compiled(cat4_ua))
    if (method.scheme == cat4_ua) kernels.reset(new Cascade<S, Cat4Ua>(method.mood));
  if constexpr (every_scheme && is_compiled(cat2_tay))
    if (method.scheme == cat2_tay) kernels.reset(new Cascade<S, Cat2Tay>(method.mood));
  if constexpr (every_scheme && is_compiled(cat2_trap))
    if (method.scheme == cat2_trap) kernels.reset(new Cascade<S, Cat2Trap>(method.mood));
  if constexpr (every_scheme && is_compiled(imex_rk2))
    if (method.scheme == imex_rk2) kernels.reset(new ImexRk2<S>());
  if (!kernels) throw std::logic_error("the tile loop has no such scheme for this model");
  return std::make_unique<TileLoop<M, typename S::T>>(model, method, std::move(kernels));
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
  constexpr bool every_scheme = !UsesPlaces<M> && !Dries<M> && !HasProduct<M>;
  if constexpr (!relaxes) {
    if (!method.forced) return make_tile_loop<Step<M, T, false>, every_scheme>(model, method);
  } else if constexpr ((AffineSource<M> || HasDrag<M>) && !Large<M> && !OneRate<M>) {
    if (plain && method.stiffness && !method.forced)
      return make_tile_loop<Step<M, T, false>, every_scheme>(model, method);
  }
  return make_tile_loop<Step<M, T>, (every_scheme && relaxes)>(model, method);
}

}  // namespace catmood
