#pragma once

#include <memory>
#include <stdexcept>
#include <utility>

#include "catmood/schemes/cat2_paper.hpp"
#include "catmood/schemes/cat2_ua.hpp"
#include "catmood/schemes/imex_rk2.hpp"
#include "catmood/schemes/mood.hpp"
#include "catmood/schemes/tile_loop.hpp"

namespace catmood {

template <class S>
std::unique_ptr<Stepper> make_tile_loop(const typename S::ModelType& model, const Method& method) {
  const auto loop = [&]<class TileScheme>(TileScheme scheme) {
    return std::make_unique<TileLoop<S, TileScheme>>(model, method, std::move(scheme));
  };
  switch (method.scheme) {
    case Scheme::cat2_ua:
      return loop(Mood<S, Cat2Ua<S>>(method.mood));
    case Scheme::cat2_tay:
      return loop(Mood<S, Cat2Tay<S>>(method.mood));
    case Scheme::cat2_trap:
      return loop(Mood<S, Cat2Trap<S>>(method.mood));
    case Scheme::imex_rk2:
      return loop(ImexRk2<S>());
    case Scheme::first_order:
      return loop(FirstOrder<S>());
    case Scheme::petsc_ts:
      break;
  }
  throw std::logic_error("petsc-ts steps through PETSc, not through the tile loop");
}

/// The stepper of a method, on numbers of type T.
template <class T, Model M>
std::unique_ptr<Stepper> make_stepper(const M& model, const Method& method) {
  if constexpr (relaxed_count<M> > 0) {
    if (!method.stiffness || method.bypass_newton)
      return make_tile_loop<Step<M, T, true>>(model, method);
  }
  return make_tile_loop<Step<M, T, false>>(model, method);
}

}  // namespace catmood
