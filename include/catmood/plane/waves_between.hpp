#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

#include "catmood/core/subnormals.hpp"
#include "catmood/limiter/intermediate_states.hpp"
#include "catmood/plane/step.hpp"

namespace catmood::plane {

/// The speed, as speed_of() counts it, of the fastest wave between the two cells of these faces.
/// Only those count where wanted(i) holds.
template <std::size_t axis, class S, class Wanted>
double speed_between(const S& step, const ScaledNorm<S::N>& norm, TileFields in,
                     const Region& faces, Wanted wanted) {
  using T = typename S::T;
  T fastest = 0;
  sweep<T>(faces, [=, &fastest](At<T> i) {
    if (!any(wanted(i))) return;
    const auto left = i.template load<S::N>(in, -stride_of(axis));
    const auto right = S::load(in, i);
    const T jump = select(wanted(i) && i.live(), norm(left, right), 0);
    if (!any(jump > 1.0 / 64)) return;
    const T between =
        catmood::speed_between(step.template along<axis>().face(along<axis>(i)), left, right, jump);
    const auto across = step.template along<1 - axis>().face(along<1 - axis>(i));
    const T other = max(largest_speed(across, left), largest_speed(across, right));
    const T sum = step.weight(axis) * between + step.weight(1 - axis) * other;
    fastest = select(between > 0, max(fastest, sum), fastest);
  });
  return std::ranges::max(fastest.lanes());
}

/// The same for all the faces of a patch.
template <Model M>
double survey_speed_between([[maybe_unused]] const M& model, [[maybe_unused]] const Patch& patch,
                            [[maybe_unused]] std::span<const FieldScale> scales) {
  double fastest = 0;  // NOLINT(misc-const-correctness): only with constant speeds
  if constexpr (!ConstantSpeeds<M>) {
    using S = Step<M, Pack, false>;
    const FlushSubnormals flush;
    StepConstants<M> constants(model, {});
    constants.set(patch, patch.time, 0);
    const TileArrays in{S::N};
    const auto everywhere = [](At<Pack>) { return Pack::Mask::everywhere(true); };
    for_each_tile<S::N>(patch, [&](const Tile<S::N>& tile) {
      tile.load(tile.cells().grown(1), in.view());
      for_each_axis([&](auto axis) {
        fastest =
            std::max(fastest, speed_between<axis>(S(constants), ScaledNorm<S::N>(scales), in.view(),
                                                  Region(tile.cells().faces(axis)), everywhere));
      });
      return true;
    });
  }
  return fastest;
}

}  // namespace catmood::plane
