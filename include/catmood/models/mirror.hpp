#pragma once

#include <array>
#include <concepts>
#include <cstddef>

#include "catmood/models/concept.hpp"

namespace catmood {

template <class M>
concept PermutedByMirror = requires {
  { M::mirror_image(std::size_t{}) } -> std::convertible_to<std::size_t>;
};

/// In a mirror, field f becomes signs[f] times field images[f].
template <Model M>
struct Mirror {
  static constexpr auto signs = [] {
    std::array<double, field_count<M>> all{};
    all.fill(1);
    if constexpr (requires { M::odd_fields; }) {
      for (const char* odd : M::odd_fields) {
        if (field_named<M>(odd) < all.size()) all[field_named<M>(odd)] = -1;
      }
    }
    return all;
  }();

  static constexpr auto images = [] {
    std::array<std::size_t, field_count<M>> all{};
    for (std::size_t f = 0; f < all.size(); ++f) {
      all[f] = f;
      if constexpr (PermutedByMirror<M>) all[f] = M::mirror_image(f);
    }
    return all;
  }();

  static constexpr bool undoes_itself() {
    for (std::size_t f = 0; f < images.size(); ++f) {
      if (images[f] >= images.size() || images[images[f]] != f || signs[images[f]] != signs[f])
        return false;
    }
    return true;
  }
};

}  // namespace catmood
