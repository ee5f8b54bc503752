#include "boundaries/end_waves.hpp"

#include <petscsys.h>
// It needs the header above.
#include <petscblaslapack.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace catmood {
namespace {

/// Of the fastest speed: slower waves stand still.
constexpr double standing = 1e-3;

}  // namespace

bool solve_dense(std::vector<double> columns, std::span<double> right) {
  const auto n = static_cast<PetscBLASInt>(right.size());
  const PetscBLASInt one = 1;
  PetscBLASInt info = 0;
  std::vector<PetscBLASInt> pivots(right.size());
  LAPACKgetrf_(&n, &n, columns.data(), &n, pivots.data(), &info);
  if (info != 0) return false;
  LAPACKgetrs_("N", &n, &one, columns.data(), &n, pivots.data(), right.data(), &n, &info);
  return std::ranges::all_of(right, [](double value) { return std::isfinite(value); });
}

EndWaves::EndWaves(const Equations& equations, std::size_t fields, double inwards)
    : equations_(equations),
      size_(fields),
      inwards_(inwards),
      jacobian_(fields * fields),
      speeds_(fields),
      directions_(fields * fields) {}

void EndWaves::find(std::span<const double> state, Where at) {
  equations_.flux_jacobian(state, at, jacobian_);
  if (jacobian_ == last_jacobian_) return;
  last_jacobian_ = jacobian_;
  // A vacuum may have no Jacobian, and then has no waves.
  if (!std::ranges::all_of(jacobian_, [](double entry) { return std::isfinite(entry); }))
    std::ranges::fill(jacobian_, 0);

  auto n = static_cast<PetscBLASInt>(size_);
  PetscBLASInt room = 8 * n;  // NOLINT(misc-const-correctness): older PETSc has no const here
  PetscBLASInt info = 0;
  std::vector<double> real(size_);
  std::vector<double> imaginary(size_);
  std::vector<double> vectors(size_ * size_);
  std::vector<double> work(8 * size_);
  LAPACKgeev_("N", "V", &n, jacobian_.data(), &n, real.data(), imaginary.data(), nullptr, &n,
              vectors.data(), &n, work.data(), &room, &info);
  std::vector<std::size_t> order(size_);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {},
                    [&](std::size_t wave) { return std::pair{-inwards_ * real[wave], wave}; });
  for (std::size_t wave = 0; wave < size_; ++wave) {
    speeds_[wave] = inwards_ * real[order[wave]];
    std::copy_n(&vectors[order[wave] * size_], size_, &directions_[wave * size_]);
  }
}

std::size_t EndWaves::count_faster_than(double part) const {
  const double least = part * std::max(std::abs(speeds_.front()), std::abs(speeds_.back()));
  return static_cast<std::size_t>(
      std::ranges::count_if(speeds_, [&](double speed) { return speed > least; }));
}

std::size_t EndWaves::entering() const { return count_faster_than(standing); }
std::size_t EndWaves::not_leaving() const { return count_faster_than(-standing); }

bool EndWaves::is_negligible(std::span<const double> change, std::span<const double> state) const {
  const double fastest = std::max(std::abs(speeds_.front()), std::abs(speeds_.back()));
  for (std::size_t f = 0; f < size_; ++f) {
    double size = std::abs(state[f]);
    for (std::size_t g = 0; g < size_ && fastest > 0; ++g)
      size += std::abs(last_jacobian_[g * size_ + f] * state[g]) / fastest;
    if (!(std::abs(change[f]) <= 1e-12 * size)) return false;
  }
  return true;
}

std::span<const double> EndWaves::direction(std::size_t wave) const {
  return std::span(directions_).subspan(wave * size_, size_);
}

void EndWaves::keep_leaving(std::span<double> change) {
  std::vector<double> strengths(change.begin(), change.end());
  std::ranges::fill(change, 0);
  if (!solve_dense(directions_, strengths)) return;
  for (std::size_t wave = not_leaving(); wave < size_; ++wave) {
    for (std::size_t f = 0; f < size_; ++f) change[f] += strengths[wave] * direction(wave)[f];
  }
}

}  // namespace catmood
