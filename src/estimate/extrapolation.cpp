#include "estimate/extrapolation.hpp"

#include <algorithm>
#include <cmath>

namespace catmood {
namespace {

/// The lowest orders that are believed. This one makes the error five times the difference from a
/// grid of half the cells.
constexpr double least_smooth_order = 0.25;
/// A first-order scheme spreads a contact as √Δx. The others keep it sharper.
constexpr double least_order_at_jumps = 0.8;
constexpr double first_order_at_contacts = 0.5;
/// Once its jumps have decayed, a run may be this much better than order 1 would make it.
constexpr double gain_after_jumps = 2.3;
/// By this part the ratio of two differences may fall short at a jump, and mean nothing.
constexpr double scatter_at_jumps = 0.25;

/// The order that explains both differences, up to `most`; 0 if they grow too slowly for any.
double observed_order(const Coarsening& coarsening, double most) {
  const auto is_reached = [&](double order) {
    const double growth =
        (std::pow(coarsening.ratios[1], order) - 1) / (std::pow(coarsening.ratios[0], order) - 1);
    return growth * coarsening.differences[0] <= coarsening.differences[1];
  };
  if (is_reached(most)) return most;
  double low = 0;
  for (double high = most; high - low > 1e-6;) {
    const double order = (low + high) / 2;
    (is_reached(order) ? low : high) = order;
  }
  return low;
}

double error_from(const Coarsening& coarsening, std::size_t grid, double order) {
  return coarsening.differences[grid] / (std::pow(coarsening.ratios[grid], order) - 1);
}

/// Whether the differences grow with the cell width by that part of the least growth that any
/// positive order gives.
bool grow(const Coarsening& coarsening, double part) {
  return coarsening.differences[1] * std::log(coarsening.ratios[0]) >=
         part * coarsening.differences[0] * std::log(coarsening.ratios[1]);
}

Extrapolation at_jumps(const Coarsening& coarsening, int scheme_order, double gain) {
  const double ratio = coarsening.ratios[1];
  const double most = std::log(gain * (ratio - 1) + 1) / std::log(ratio);
  const double order = std::max(observed_order(coarsening, std::min<double>(most, scheme_order)),
                                scheme_order > 1 ? least_order_at_jumps : first_order_at_contacts);
  // The coarser grid counts most: its difference depends less on where the run's own jumps fall.
  const double error =
      std::max(error_from(coarsening, 1, order), error_from(coarsening, 0, order) / 2);
  return {error, order, order, grow(coarsening, 1 - scatter_at_jumps)};
}

}  // namespace

Extrapolation extrapolate(const Coarsening& coarsening, Regime regime, int scheme_order) {
  if (regime == Regime::jumps) return at_jumps(coarsening, scheme_order, 1);
  if (regime == Regime::past_jumps) return at_jumps(coarsening, scheme_order, gain_after_jumps);
  const bool resolved = regime == Regime::smooth;
  const double least_unresolved = scheme_order > 1 ? 1 : first_order_at_contacts;
  const double order = std::max(observed_order(coarsening, scheme_order),
                                resolved ? least_smooth_order : least_unresolved);
  const double later = resolved ? order : std::max(order, (order + std::min(scheme_order, 2)) / 2);
  // Differences that grow faster than the order allows, with no limiter to blame, show a second
  // term in the error. It may have cancelled the first on the finer grid.
  const bool may_cancel = resolved && !coarsening.coarser_is_limited &&
                          error_from(coarsening, 1, order) > 1.2 * error_from(coarsening, 0, order);
  return {error_from(coarsening, may_cancel ? 1 : 0, order), order, later, grow(coarsening, 1)};
}

}  // namespace catmood
