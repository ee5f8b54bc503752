#pragma once

#include <memory>
#include <stdexcept>

#include "catmood/plane/cascade.hpp"
#include "catmood/plane/cat2_ua.hpp"
#include "catmood/plane/cat4_ua.hpp"
#include "catmood/stepping/compiled_schemes.hpp"

namespace catmood::plane {

template <class S>
std::unique_ptr<TileScheme<typename S::ModelType>> make_tile_scheme(const Method& method) {
  using enum Scheme;
  if (method.scheme == first_order) return std::make_unique<FirstOrder<typename S::General>>();
  if constexpr (is_compiled(cat2_ua))
    if (method.scheme == cat2_ua) return std::make_unique<Cascade<S, Cat2Ua>>(method);
  if constexpr (is_compiled(cat4_ua))
    if (method.scheme == cat4_ua) return std::make_unique<Cascade<S, Cat4Ua>>(method);
  throw std::logic_error("two dimensions have no such scheme");
}

}  // namespace catmood::plane
