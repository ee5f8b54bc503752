#include "boundaries/end_waves.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

namespace catmood {
namespace {

/// A wave slower than this part of the fastest one counts as standing still.
constexpr double standing = 1e-3;

}  // namespace

EndWaves::EndWaves(const Equations& equations, std::size_t fields, double inwards)
    : equations_(equations),
      size_(fields),
      inwards_(inwards),
      jacobian_(fields * fields),
      modes_(fields, true),
      order_(fields) {
  std::iota(order_.begin(), order_.end(), 0);
}

void EndWaves::find(std::span<const double> state, Where at) {
  equations_.flux_jacobian(state, at, 0, jacobian_);
  modes_.find(jacobian_);
  std::ranges::sort(order_, {},
                    [&](std::size_t mode) { return std::pair{-inward_speed(mode), mode}; });
}

double EndWaves::fastest() const { return max_norm(std::array{speed(0), speed(size_ - 1)}); }

std::size_t EndWaves::count_faster_than(double part) const {
  return static_cast<std::size_t>(std::ranges::count_if(
      order_, [&](std::size_t mode) { return inward_speed(mode) > part * fastest(); }));
}

std::size_t EndWaves::entering() const { return count_faster_than(standing); }
std::size_t EndWaves::not_leaving() const { return count_faster_than(-standing); }

bool EndWaves::is_negligible(std::span<const double> change, std::span<const double> state) const {
  for (std::size_t f = 0; f < size_; ++f) {
    double size = std::abs(state[f]);
    for (std::size_t g = 0; g < size_ && fastest() > 0; ++g)
      size += std::abs(jacobian_[g * size_ + f] * state[g]) / fastest();
    if (!(std::abs(change[f]) <= 1e-12 * size)) return false;
  }
  return true;
}

void EndWaves::keep_leaving(std::span<double> change) const {
  std::vector<double> directions;
  for (std::size_t wave = 0; wave < size_; ++wave)
    directions.insert(directions.end(), direction(wave).begin(), direction(wave).end());
  std::vector<double> strengths(change.begin(), change.end());
  std::ranges::fill(change, 0);
  if (!solve_dense(directions, strengths)) return;
  for (std::size_t wave = not_leaving(); wave < size_; ++wave) {
    for (std::size_t f = 0; f < size_; ++f) change[f] += strengths[wave] * direction(wave)[f];
  }
}

}  // namespace catmood
