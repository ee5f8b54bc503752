#pragma once

#include <array>

namespace catmood {

/// How one field of a run differs from the same run on two coarser grids, the finer one first.
struct Coarsening {
  /// Their cell widths, over that of the run.
  std::array<double, 2> ratios{};
  /// In L¹.
  std::array<double, 2> differences{};
  /// The same for the control runs on those grids; zeros if there are none.
  std::array<double, 2> gaps{};
  bool coarser_is_limited = false;

  /// What is left of the gaps on a line to Δx = 0: an error that no grid removes.
  [[nodiscard]] double bias() const {
    return (ratios[1] * gaps[0] - ratios[0] * gaps[1]) / (ratios[1] - ratios[0]);
  }
};

struct Extrapolation {
  /// In L¹, of the run itself.
  double error = 0;
  /// The one that `error` rests on.
  double order = 0;
  /// The one to expect on finer grids.
  double later_order = 0;
  /// Whether the differences grow with the cell width as those of a convergent method do.
  bool converges = true;
};

/// What limits the orders that can be believed.
enum class Regime {
  smooth,
  /// The coarser grid has lost much of a smooth solution. Its difference cannot outgrow the
  /// solution itself, so the order seems lower than it is.
  unresolved,
  /// Where a jump falls within its cell scatters the differences, and the order is 1 at most.
  jumps,
  /// Only the initial data had them.
  past_jumps,
};

/// Richardson's: with an error C hᵖ, a grid r times as coarse differs by C hᵖ (rᵖ - 1). Two such
/// differences give p, which is kept within what a scheme of that order can do.
Extrapolation extrapolate(const Coarsening& coarsening, Regime regime, int scheme_order);

}  // namespace catmood
