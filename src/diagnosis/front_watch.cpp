#include "diagnosis/front_watch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "numerics/rounding.hpp"
#include "settings/settings.hpp"

namespace catmood {
namespace {

/// Damköhler numbers. Above the first, the speed of LeVeque and Yee's front is off by more than 2%.
/// The advised grid has the second.
constexpr double too_stiff = 0.4;
constexpr double advised_stiffness = 0.2;
/// Of a field's range: the least jump between two cells that counts as a front.
constexpr double least_jump = 0.05;
constexpr std::int64_t most_steps_between_looks = 64;

}  // namespace

FrontWatch::FrontWatch(const Domain& domain, const ModelType& type, const Equations& equations)
    : domain_(domain),
      equations_(equations),
      conserved_(type.conserved()),
      done_(type.relaxed == 0 || type.affine),
      left_(domain.fields()),
      right_(domain.fields()),
      sample_(domain.fields()),
      R_(type.relaxed) {}

/// The growth rate by the Jacobian, or by a difference quotient of a field's own row of R if that
/// is larger. The quotient also sees a source that switches on at a threshold.
double FrontWatch::growth_at_sample(Where at) {
  double growth = equations_.growth_rate(sample_, at);
  // A field that follows others has no rate of its own.
  if (!equations_.exchange().varying.empty()) return growth;
  for (std::size_t f = conserved_; f < sample_.size(); ++f) {
    const double centre = sample_[f];
    const double reach = std::abs(right_[f] - left_[f]) / 8;
    if (reach <= 1e-6 * std::abs(centre)) continue;
    double rise = 0;
    for (const double side : {-1, 1}) {
      sample_[f] = centre + side * reach;
      equations_.relaxation(sample_, at, R_);
      rise += equations_.valid(sample_, at) ? side * R_[f - conserved_] : NAN;
    }
    sample_[f] = centre;
    growth = std::max(growth, rise / (2 * reach));
  }
  return growth;
}

double FrontWatch::stiffness_right_of(Index cell, double epsilon) {
  constexpr int parts = 16;
  domain_.get(cell, left_);
  domain_.get(cell + 1, right_);
  const Where at = domain_.where(cell);
  double growth = 0;
  for (int part = 0; part <= parts; ++part) {
    for (std::size_t f = 0; f < sample_.size(); ++f)
      sample_[f] = std::lerp(left_[f], right_[f], 1.0 * part / parts);
    if (equations_.valid(sample_, at)) growth = std::max(growth, growth_at_sample(at));
  }
  const double speed = std::max(equations_.speed(left_, at), equations_.speed(right_, at));
  return growth > 0 && speed > 0 ? growth * domain_.grid().dx() / (epsilon * speed) : 0;
}

void FrontWatch::after_step(std::int64_t step, double time, bool last, Console& console) {
  if (done_ || (step < next_step_ && !last)) return;
  next_step_ = step + std::clamp<std::int64_t>(step / 2, 1, most_steps_between_looks);

  double stiffest = 0;
  double place = 0;
  for (std::size_t f = conserved_; f < domain_.fields(); ++f) {
    const std::span<const double> r = domain_.field(f);
    const auto [low, high] = domain_.extremes(f);
    const double least = std::max(least_jump * (high - low), 1e-6 * std::max(-low, high));
    for (std::size_t cell = 0; cell + 1 < r.size(); ++cell) {
      if (!(std::abs(r[cell + 1] - r[cell]) > least)) continue;
      const double stiffness =
          stiffness_right_of(static_cast<Index>(cell), domain_.epsilon(static_cast<Index>(cell)));
      if (stiffness > stiffest) place = domain_.x(static_cast<Index>(cell));
      stiffest = std::max(stiffest, stiffness);
    }
  }
  const double worst = domain_.comm().reduced(stiffest, MPI_MAX);
  if (worst <= too_stiff) return;

  done_ = true;
  place = domain_.comm().reduced(stiffest == worst ? place : never, MPI_MIN);
  const double cells = static_cast<double>(domain_.grid().cells) * worst / advised_stiffness;
  console.warn("front",
               "at t = {:.6g} the reaction front at x = {:.6g} is too stiff for the "
               "grid, and may move at a wrong speed.\n{}",
               time, place,
               cells < 1e15 ? fmt::format("About {:.0f} cells would resolve it.", rounded_up(cells))
                            : "No number of cells can resolve it at this -epsilon.");
}

}  // namespace catmood
