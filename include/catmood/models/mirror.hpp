#pragma once

#include <array>
#include <concepts>
#include <cstddef>

#include "catmood/models/concept.hpp"

namespace catmood {

template <class M, std::size_t axis = 0>
concept PermutedByMirror = (axis == 0 && requires {
                             { M::mirror_image(std::size_t{}) } -> std::convertible_to<std::size_t>;
                           }) || (axis == 1 && requires {
                             {
                               M::mirror_image_y(std::size_t{})
                             } -> std::convertible_to<std::size_t>;
                           });

/// In a mirror that is normal to that axis, field f becomes signs[f] times field images[f].
template <Model M, std::size_t axis = 0>
struct Mirror {
  static constexpr auto signs = [] {
    std::array<double, field_count<M>> all{};
    all.fill(1);
    [[maybe_unused]] const auto reverse = [&](const auto& odd_fields) {
      for (const char* odd : odd_fields) {
        if (field_named<M>(odd) < all.size()) all[field_named<M>(odd)] = -1;
      }
    };
    if constexpr (axis == 0 && requires { M::odd_fields; }) reverse(M::odd_fields);
    if constexpr (axis == 1 && requires { M::odd_fields_y; }) reverse(M::odd_fields_y);
    return all;
  }();

  static constexpr auto images = [] {
    std::array<std::size_t, field_count<M>> all{};
    for (std::size_t f = 0; f < all.size(); ++f) {
      all[f] = f;
      if constexpr (axis == 0 && PermutedByMirror<M, 0>) all[f] = M::mirror_image(f);
      if constexpr (axis == 1 && PermutedByMirror<M, 1>) all[f] = M::mirror_image_y(f);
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
