#include "numerics/linear_algebra.hpp"

#include <petscsys.h>
// It needs the header above.
#include <petscblaslapack.h>

#include <algorithm>
#include <cmath>

namespace catmood {

bool all_finite(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

double max_norm(std::span<const double> values) {
  return std::abs(std::ranges::max(values, {}, [](double value) { return std::abs(value); }));
}

bool solve_dense(std::vector<double> columns, std::span<double> right) {
  const auto n = static_cast<PetscBLASInt>(right.size());
  const PetscBLASInt one = 1;
  PetscBLASInt info = 0;
  std::vector<PetscBLASInt> pivots(right.size());
  LAPACKgetrf_(&n, &n, columns.data(), &n, pivots.data(), &info);
  if (info != 0) return false;
  LAPACKgetrs_("N", &n, &one, columns.data(), &n, pivots.data(), right.data(), &n, &info);
  return all_finite(right);
}

Eigensystem::Eigensystem(std::size_t size, bool with_vectors)
    : size_(size),
      with_vectors_(with_vectors),
      last_(size * size, NAN),
      matrix_(size * size),
      parts_(2 * size),
      left_(with_vectors ? size * size : 1),
      right_(left_.size()),
      work_(8 * size),
      values_(size) {}

void Eigensystem::find(std::span<const double> columns) {
  if (std::ranges::equal(columns, last_)) return;
  std::ranges::copy(columns, last_.begin());
  std::ranges::copy(columns, matrix_.begin());
  if (!all_finite(matrix_)) std::ranges::fill(matrix_, 0);

  auto n = static_cast<PetscBLASInt>(size_);
  PetscBLASInt room = 8 * n;  // NOLINT(misc-const-correctness): older PETSc has no const here
  PetscBLASInt info = 0;
  const char* const vectors = with_vectors_ ? "V" : "N";
  LAPACKgeev_(vectors, vectors, &n, matrix_.data(), &n, parts_.data(), &parts_[size_], left_.data(),
              &n, right_.data(), &n, work_.data(), &room, &info);
  for (std::size_t i = 0; i < size_; ++i) values_[i] = {parts_[i], parts_[size_ + i]};
}

double Eigensystem::radius() const {
  return std::abs(std::ranges::max(values_, {}, [](Complex value) { return std::abs(value); }));
}

std::vector<Eigensystem::Complex> Eigensystem::part_of(std::span<const double> vector,
                                                       std::size_t mode) const {
  const auto entry = [&](const std::vector<double>& vectors, std::size_t i) {
    return Complex(vectors[mode * size_ + i], vectors[(mode + 1) * size_ + i]);
  };
  Complex amount = 0;
  Complex unit = 0;
  for (std::size_t i = 0; i < size_; ++i) {
    amount += std::conj(entry(left_, i)) * vector[i];
    unit += std::conj(entry(left_, i)) * entry(right_, i);
  }
  std::vector<Complex> part(size_);
  for (std::size_t i = 0; i < size_; ++i) part[i] = amount / unit * entry(right_, i);
  return part;
}

}  // namespace catmood
