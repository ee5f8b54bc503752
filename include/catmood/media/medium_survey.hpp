#pragma once

#include <algorithm>

#include "catmood/balance/balance.hpp"
#include "catmood/media/bottleneck.hpp"
#include "catmood/media/layers.hpp"

namespace catmood {

/// What a step must know of the medium on a pack of faces.
template <class T>
struct FaceMedium {
  typename T::Mask near_interface = T::Mask::everywhere(false);
  /// A state of rest changes by 30% across the face. A centred flux would be unstable on the
  /// lighter side.
  typename T::Mask step = T::Mask::everywhere(false);
  T share = 1;
};

/// The least rest_share() on a gentle slope. It is 1, since a share that followed each wave would
/// cost fourth order; but 0 where friction balances the slope, as in a river.
template <class S, class T = typename S::T>
T share_on_gentle_slope([[maybe_unused]] const S& step, [[maybe_unused]] const typename S::U& state,
                        [[maybe_unused]] At<T> i) {
  T share = 1;  // NOLINT(misc-const-correctness): only without friction
  if constexpr (RelaxesAgainstSource<typename S::ModelType>) {
    weigh_source(step.face(i), state, step.on_face(i).span(), step.dt,
                 [&](std::size_t, const T&, const T& excess) {
                   share = select(is_finite(excess), min(share, 4 * excess * excess), share);
                 });
  }
  return share;
}

template <class S, class T = typename S::T>
FaceMedium<T> medium_on_faces([[maybe_unused]] const S& step, [[maybe_unused]] Fields in,
                              [[maybe_unused]] At<T> i) {
  if constexpr (Hydrostatic<typename S::ModelType>) {
    // Carried states make up for a bed that is only a little rough.
    constexpr double roughness = 2e-3;
    const auto left = S::load(in, i, -1);
    const auto right = S::load(in, i);
    const auto cell = [&](Index n) { return step.cell(i, n); };
    const RestProfile<T> rest(left, right, cell);
    const T steepest = largest_magnitude(rest.rise);
    const auto gentle = steepest <= step.gentle_rise * rest.size;
    if (all(gentle && steepest <= roughness / 4 * rest.size)) return {};
    const T least = select(gentle,
                           select(steepest <= roughness / 4 * rest.size, 1,
                                  share_on_gentle_slope(step, 0.5 * (left + right), i)),
                           0);
    const T share = all(least == 1) ? 1 : max(least, rest_share(left, right, cell));
    const T lighter =
        AllowsVacuum<typename S::ModelType> ? min(left[0], right[0]) : rest.size / 1.3;
    return {is_rough(rest.rise, roughness * rest.size), share * abs(rest.rise[3]) > 0.3 * lighter,
            share};
  } else if constexpr (HasMedium<typename S::ModelType>) {
    return {is_near_interface(step, in, i)};
  } else {
    return {};
  }
}

/// The fastest wave that a scalar law sends out from the faces that are `near` an interface.
template <class S>
typename S::T bottleneck_speed(const S& step, Fields in, typename S::T::Mask near,
                               typename S::At i) {
  if (!any(near)) return 0;
  return outlined([&] {
    using Law = Bottleneck<typename S::ModelType, typename S::T>;
    return select(
        near,
        Law::between(step.cell(i, -1), i.load(in[0], -1), step.cell(i), i.load(in[0])).speed(), 0);
  });
}

/// Fills the three rows of `medium` on these faces, before a step. Returns the fastest wave that a
/// bottleneck among the `own` ones sends out.
template <class S>
double survey_medium(const S& step, Fields in, Range faces, [[maybe_unused]] Range own,
                     Fields medium) {
  using T = typename S::T;
  sweep<T>(faces, [=](At<T> i) {
    const auto [near, at_step, share] = medium_on_faces(step, in, i);
    i.store(medium, State<T, 3>{select(near, 1, 0), select(at_step, 1, 0), share});
  });
  if constexpr (Layered<typename S::ModelType> && S::N == 1) {
    T fastest = 0;
    sweep<T>(own, [=, &fastest](At<T> i) {
      fastest = max(fastest, bottleneck_speed(step, in, i.load(medium[0]) > 0 && i.live(), i));
    });
    return std::ranges::max(fastest.lanes());
  }
  return 0;
}

}  // namespace catmood
