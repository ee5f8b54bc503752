#pragma once

#include <memory>
#include <stdexcept>
#include <utility>

#include "catmood/mood/cascade.hpp"
#include "catmood/schemes/cat2_paper.hpp"
#include "catmood/schemes/cat2_ua.hpp"
#include "catmood/schemes/cat4_ua.hpp"
#include "catmood/schemes/imex_rk2.hpp"
#include "catmood/schemes/tile_loop.hpp"

namespace catmood {

template <class S>
std::unique_ptr<TileScheme<typename S::ModelType>> make_tile_scheme(const Method& method) {
  switch (method.scheme) {
    case Scheme::cat2_ua:
      return std::make_unique<Cascade<S, Cat2Ua>>(method.mood);
    case Scheme::cat4_ua:
      return std::make_unique<Cascade<S, Cat4Ua>>(method.mood);
    case Scheme::cat2_tay:
      return std::make_unique<Cascade<S, Cat2Tay>>(method.mood);
    case Scheme::cat2_trap:
      return std::make_unique<Cascade<S, Cat2Trap>>(method.mood);
    case Scheme::imex_rk2:
      return std::make_unique<ImexRk2<S>>();
    case Scheme::first_order:
      return std::make_unique<FirstOrder<S>>();
    case Scheme::petsc_ts:
      break;
  }
  throw std::logic_error("petsc-ts steps through PETSc, not through the tile loop");
}

/// The stepper of a method, on numbers of type T.
template <class T, Model M>
std::unique_ptr<Stepper> make_stepper(const M& model, const Method& method) {
  const auto loop = [&](std::unique_ptr<TileScheme<M>> scheme) {
    return std::make_unique<TileLoop<M, T>>(model, method, std::move(scheme));
  };
  if constexpr (AffineSource<M>) {
    if (method.stiffness && !method.last_resort.takes_every_lane && !method.expects_growth)
      return loop(make_tile_scheme<Step<M, T, false>>(method));
  }
  return loop(make_tile_scheme<Step<M, T>>(method));
}

}  // namespace catmood
