#pragma once

#include <array>
#include <cstddef>
#include <type_traits>

#include "catmood/balance/products.hpp"
#include "catmood/limiter/hllem.hpp"

namespace catmood {

/// The limited flux on a face, from the two edge states that meet there.
template <class S>
class FaceFlux {
  using M = typename S::ModelType;
  using T = typename S::T;
  using At = typename S::At;
  using U = typename S::U;
  using Here = typename S::Here;
  using Mask = typename T::Mask;
  static constexpr std::size_t N = S::N;
  static constexpr bool secant = Planar<M> && relaxed_count<M> == 0;

 public:
  /// The fluxes; a row that is positive where a speed may peak between the two states; and the
  /// FaceStates.
  static constexpr std::size_t rows = N + 1 + FaceStates<S>::jump_rows;

  /// `zigzags` is positive in the cells whose middle family is to keep its diffusion.
  static void meet(const S& step, [[maybe_unused]] const ScaledNorm<N>& norm, Fields east,
                   Fields west, [[maybe_unused]] const double* zigzags, Fields flux, At i) {
    const auto keep = [&](const Here& here, const U& F, const U& between) {
      i.store(flux, sparing_static_fields(here, F, S::load(east, i, -1), S::load(west, i)));
      i.store(flux.from_field(N + 1),
              FaceStates<S>::jump(here, S::load(east, i, -1), between, S::load(west, i)));
    };
    if constexpr (Large<M>) {
      const auto [F, between] = centred_flux(step, S::load(east, i, -1), S::load(west, i), i);
      keep(step.face(i, 0, 0.5), F, between);
      i.store(flux[N], 1);
    } else {
      const auto suffices = [&](auto thorough) {
        const Here here = face_place(step, east, west, i);
        const Hllem<Here, T, secant> face(thorough, here, S::load(east, i, -1), S::load(west, i),
                                          step.damping(step.on_face(i).span()), norm,
                                          i.load(zigzags, -1) + i.load(zigzags) > 0, i.live());
        keep(here, face.flux, face.between);
        i.store(flux[N], face.scalar ? 1 : select(face.bent, 1, 0));
        return !any(face.needs_more);
      };
      // Without a source, the quick form nearly always does.
      if constexpr (relaxed_count<M> == 0 && N <= 4) {
        if (!suffices(std::false_type{})) outlined([&] { suffices(std::true_type{}); });
      } else {
        suffices(std::true_type{});
      }
    }
  }

 private:
  static Here face_place(const S& step, [[maybe_unused]] Fields east, [[maybe_unused]] Fields west,
                         At i) {
    if constexpr (HasInterfaces<M>) {
      const Mask near = i.load(step.interfaces) > 0;
      if (any(near))
        return place_between(
            step, near && !media_differ(step, S::load(east, i, -1), S::load(west, i), i), i);
    }
    return step.face(i, 0, 0.5);
  }

  /// For a model too large to split its waves: halfway between Rusanov's flux and that of its
  /// middle state, as in Toro's FORCE scheme. Rusanov's alone gives slow waves more diffusion than
  /// a step can take. It comes with the state that divides the way for products.
  static std::array<U, 2> centred_flux(const S& step, const U& left, const U& right, At i) {
    const Here here = step.face(i, 0, 0.5);
    const T speed = max(largest_speed(here, left), largest_speed(here, right));
    const U F_left = here.flux(left);
    const U F_right = here.flux(right);
    const U mean = 0.5 * (left + right);
    U drop = F_left - F_right;  // NOLINT(misc-const-correctness): only without products
    if constexpr (HasProduct<M>) drop = drop + here.product(mean, left - right);
    const U middle = mean + (0.5 / speed) * drop;
    const U rusanov = 0.5 * ((F_left + F_right) - speed * (right - left));
    // Only the change between the two states relaxes, since they have done so already.
    const auto solves = step.on_face(i);
    const U relaxed = mean + (solves.mean(middle) - solves.mean(mean));
    const Mask valid = is_valid(here, relaxed);
    return {select(valid, 0.5 * (rusanov + here.flux(relaxed)), rusanov),
            select(valid, 0.5 * (mean + relaxed), mean)};
  }
};

}  // namespace catmood
