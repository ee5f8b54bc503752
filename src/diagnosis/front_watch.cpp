#include "diagnosis/front_watch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "numerics/linear_algebra.hpp"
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

double FrontWatch::stiffness_between(Index cell, Index other, std::size_t axis) {
  constexpr int parts = 16;
  domain_.get(cell, left_);
  domain_.get(other, right_);
  const Where at = domain_.where(cell);
  double growth = 0;
  for (int part = 0; part <= parts; ++part) {
    for (std::size_t f = 0; f < sample_.size(); ++f)
      sample_[f] = std::lerp(left_[f], right_[f], 1.0 * part / parts);
    if (equations_.valid(sample_, at)) growth = std::max(growth, growth_at_sample(at));
  }
  std::array<double, 4> speeds{};
  equations_.speeds(left_, at, axis, std::span(speeds).first(2));
  equations_.speeds(right_, at, axis, std::span(speeds).last(2));
  const double speed = max_norm(speeds);
  return growth > 0 && speed > 0 ? growth * domain_.grid().along(axis).dx() / speed : 0;
}

void FrontWatch::visit_fronts(Index ghosts, const std::function<void(Index, double)>& visit) {
  const Index columns = domain_.own().size();
  const Index cells = domain_.patch().cells;
  for (std::size_t f = conserved_; f < domain_.fields(); ++f) {
    const double* const r = domain_.patch().current[f];
    const auto [low, high] = domain_.extremes(f);
    const double least = std::max(least_jump * (high - low), 1e-6 * std::max(-low, high));
    const auto look = [&](Index cell, Index other, std::size_t axis) {
      if (std::abs(r[other] - r[cell]) > least) visit(cell, stiffness_between(cell, other, axis));
    };
    for (Index start = 0; start < cells; start += columns) {
      for (Index cell = start; cell + 1 < start + columns + ghosts; ++cell) look(cell, cell + 1, 0);
    }
    for (Index cell = 0; cell + columns < cells; ++cell) look(cell, cell + columns, 1);
  }
}

double FrontWatch::resolving_epsilon() {
  if (done_) return 0;
  // On a line, a front may lie between two ranks, so each needs the cell after its last.
  const Range own = domain_.own();
  const Index ghosts = !domain_.grid().is_planar() && own.end < domain_.grid().cells ? 1 : 0;
  for (std::size_t f = 0; f < domain_.fields(); ++f) {
    const Box next{{own.end, own.end + ghosts}, domain_.box().rows};
    std::ranges::copy(fetch_cells(domain_.comm(), domain_.part(f), next),
                      domain_.patch().current[f] + own.size());
  }
  double epsilon = 0;
  visit_fronts(ghosts, [&](Index cell, double stiffness) {
    if (stiffness > too_stiff * domain_.epsilon(cell))
      epsilon = std::max(epsilon, stiffness / advised_stiffness);
  });
  return domain_.comm().reduced(epsilon, MPI_MAX);
}

void FrontWatch::after_step(std::int64_t step, double time, bool last, Console& console) {
  if (done_ || (step < next_step_ && !last)) return;
  next_step_ = step + std::clamp<std::int64_t>(step / 2, 1, most_steps_between_looks);

  double stiffest = 0;
  Index stiffest_cell = 0;
  visit_fronts(0, [&](Index cell, double at_unit_epsilon) {
    const double stiffness = at_unit_epsilon / domain_.epsilon(cell);
    if (stiffness > stiffest) stiffest_cell = cell;
    stiffest = std::max(stiffest, stiffness);
  });
  const double worst = domain_.comm().reduced(stiffest, MPI_MAX);
  if (worst <= too_stiff) return;

  done_ = true;
  const std::string place =
      domain_.comm().first_text(stiffest == worst ? domain_.place(stiffest_cell) : "");
  const Grid& grid = domain_.grid();
  const double cells = static_cast<double>(grid.resolution()) * worst / advised_stiffness;
  console.warn("front",
               "at t = {:.6g} the reaction front at {} is too stiff for the "
               "grid, and may move at a wrong speed.\n{}",
               time, place,
               cells < 1e15
                   ? fmt::format("About {} cells would resolve it.",
                                 grid.with_resolution(std::llround(rounded_up(cells))).shape())
                   : "No number of cells can resolve it at this -epsilon.");
}

}  // namespace catmood
