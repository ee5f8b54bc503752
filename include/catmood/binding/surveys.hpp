#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <span>
#include <vector>

#include "catmood/core/subnormals.hpp"
#include "catmood/limiter/intermediate_states.hpp"
#include "catmood/plane/step.hpp"
#include "catmood/stepping/speed_scan.hpp"
#include "catmood/stepping/step.hpp"

// Passes over a whole patch that take no step. Equations says what each is for.

namespace catmood {

/// A step of no length from the patch's time, for its places.
template <Model M>
Step<M, Pack> standing_step(const M& model, const Patch& patch, const Method& method = {}) {
  Step<M, Pack> step({model, method});
  step.time = patch.time;
  step.move_to(patch, 0);
  return step;
}

template <Model M>
StepReport survey_cells(const M& model, const Patch& patch, Fields state) {
  const FlushSubnormals flush;
  const auto step = standing_step(model, patch);
  TileResult result;
  const double fastest = scan_speeds<Pack>(patch.cells, [&](At<Pack> i) {
    const auto U = i.load<field_count<M>>(state);
    result.require(i, is_valid(step.cell(i), U));
    if constexpr (Planar<M>) return plane::speed_of(model, U, patch.plane->aspect);
    return largest_speed(step.cell(i), U);
  });
  return {result.invalid_cell, fastest, 0, {}};
}

template <Model M>
double survey_speed_between(const M& model, const Patch& patch,
                            std::span<const double> boundary_states,
                            std::span<const FieldScale> scales) {
  if constexpr (ConstantSpeeds<M>) {
    return 0;
  } else {
    const FlushSubnormals flush;
    Ends<M>(model, patch, 0, patch.time, boundary_states.data())
        .fill_ghosts(patch.current, Range{0, patch.cells}.grown(1));
    const ScaledNorm<field_count<M>> norm(scales);
    const auto step = standing_step(model, patch);
    return scan_speeds<Pack>(patch.cells + 1, [&](At<Pack> face) {
      return speed_between(step, norm, patch.current, face);
    });
  }
}

template <Model M>
std::vector<double> survey_relaxed_extremes(const M& model, const Patch& patch,
                                            const Method& method, double dt) {
  using S = Step<M, Pack>;
  const FlushSubnormals flush;
  S step = standing_step(model, patch, method);
  step.dt = dt;
  step.forcing = {};
  constexpr std::size_t lists = Planar<M> ? 6 : 4;
  std::array<Pack, lists * S::N> greatest;
  greatest.fill(-std::numeric_limits<double>::infinity());
  sweep<Pack>(Range{0, patch.cells}, [&](At<Pack> i) {
    const auto Q = relaxed_in_place(step, patch.current, i);
    const auto F = step.cell(i).flux(Q);
    auto H = F;  // NOLINT(misc-const-correctness): only in one dimension
    if constexpr (Planar<M>) H = patch.plane->aspect * model.flux_y(Q);
    const auto counts = i.live() && is_valid(step.cell(i), Q) && is_finite(F) && is_finite(H);
    for (std::size_t f = 0; f < S::N; ++f) {
      const std::array values{-Q[f], Q[f], -F[f], F[f], -H[f], H[f]};
      for (std::size_t n = 0; n < lists; ++n) {
        Pack& kept = greatest[n * S::N + f];
        kept = select(counts, max(kept, values[n]), kept);
      }
    }
  });
  std::vector<double> extremes(greatest.size());
  std::ranges::transform(greatest, extremes.begin(),
                         [](Pack pack) { return std::ranges::max(pack.lanes()); });
  return extremes;
}

}  // namespace catmood
