#include "estimate/error_estimate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/rounding.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// Of a field's range: an error that may stop falling and harm nobody.
constexpr double negligible_part = 0.002;
/// Of a field's range: the mean difference of a grid that no longer resolves it.
constexpr double lost_part = 0.02;
/// The coarse grids may misplace a jump by this many of the run's cells, and still converge.
constexpr double cells_of_scatter = 3;
/// Of the initial range: what is left of a wave that has gone, or died out.
constexpr double faded_part = 1e-3;

/// Whether the true field has no range to speak of, so that what it shows is itself an error.
bool is_flat(const FieldEvidence& evidence) {
  const auto& [own, finer, coarser] = evidence.ranges;
  if (own <= rounding_part * evidence.size) return true;
  const auto& ratios = evidence.coarsening.ratios;
  const auto shrinks = [](double from, double to, double ratio) {
    return from > to * std::pow(ratio, 0.75);
  };
  if (shrinks(coarser, finer, ratios[1] / ratios[0]) && shrinks(finer, own, ratios[0])) return true;
  // A wave that only the grid has damped comes back on a finer one.
  return own < faded_part * evidence.initial_range && own < 2 * finer;
}

}  // namespace

FieldEstimate estimate_field(std::string name, const FieldEvidence& evidence, const Grid& grid,
                             int scheme_order) {
  const bool flat = is_flat(evidence);
  const double scale = flat ? std::max(evidence.size, evidence.initial_range) : evidence.ranges[0];
  const bool is_resolved = evidence.coarsening.differences[1] < lost_part * scale * grid.volume();
  const bool smooth = evidence.regime == Regime::smooth;
  Extrapolation extrapolation =
      extrapolate(evidence.coarsening,
                  smooth && !is_resolved ? Regime::unresolved : evidence.regime, scheme_order);
  const bool biased = evidence.coarsening.bias() > 2 * extrapolation.error;
  extrapolation.error = std::max(extrapolation.error, evidence.coarsening.bias());
  const double mean = extrapolation.error / grid.volume();
  const double part = mean > 0 ? mean / std::max(scale, mean) : 0;
  const double scatter = std::clamp(cells_of_scatter / static_cast<double>(grid.resolution()),
                                    advised_part, tolerated_part);
  const bool matters = part > (smooth ? negligible_part : scatter);
  // What is left of a wave that the grids have damped says nothing of its true size.
  const bool is_lost = !flat && scale < faded_part * evidence.initial_range && !is_resolved;
  return {std::move(name),
          evidence.coarsening,
          extrapolation,
          part,
          flat,
          matters && (is_lost || biased || !extrapolation.converges),
          biased};
}

std::optional<std::int64_t> ErrorEstimate::advised_cells() const {
  double factor = 1;
  for (const FieldEstimate& field : fields) {
    if (field.part <= advised_part) continue;
    if (field.diverges) return std::nullopt;
    factor =
        std::max(factor, std::pow(field.part / advised_part, 1 / field.extrapolation.later_order));
  }
  if (factor == 1) return std::nullopt;
  return static_cast<std::int64_t>(rounded_up(factor * static_cast<double>(cells[0])));
}

std::string ErrorEstimate::warning() const {
  if (fields.empty()) return {};
  std::vector<std::string> divergent;
  for (const FieldEstimate& field : fields) {
    if (field.diverges) divergent.push_back(field.name);
  }
  const FieldEstimate& worst = *std::ranges::max_element(fields, {}, &FieldEstimate::part);
  if (divergent.empty() && worst.part <= tolerated_part) {
    if (!all_damped) return {};
    return "the data have died out on every grid, and the estimate of the error cannot tell "
           "whether the equations or the grids have damped them.\nTry an earlier -final_time.";
  }
  std::string text = fmt::format("the estimated error of {} is {:.3g}% of its {}.", worst.name,
                                 100 * worst.part, worst.flat ? "size" : "range");
  if (worst.biased) {
    return text +
           "\nCoarse runs with the default method, and with an -epsilon that resolves any stiff "
           "front, give another result.\nA few more cells will not mend that.";
  }
  if (!divergent.empty()) {
    text += fmt::format(
        "\nThe grids of {}, {} and {} cells do not converge in {}, so it may be larger.",
        shape(cells[2]), shape(cells[1]), shape(cells[0]), joined(divergent));
  }
  const auto advice = advised_cells();
  return text + (advice ? fmt::format("\nAbout {} cells would give {:.0f}%.", shape(*advice),
                                      100 * advised_part)
                        : "\nTry more cells, or catmood convergence.");
}

}  // namespace catmood
