#pragma once

#include <complex>
#include <cstddef>
#include <span>
#include <vector>

namespace catmood {

bool all_finite(std::span<const double> values);
/// The largest magnitude among some values.
double max_norm(std::span<const double> values);

/// Overwrites `right` with x, where `columns` x = right. False if the matrix is singular.
bool solve_dense(std::vector<double> columns, std::span<double> right);

/// The eigenvalues of a real matrix, and if `with_vectors` its eigenvectors, by LAPACK.
class Eigensystem {
 public:
  using Complex = std::complex<double>;

  explicit Eigensystem(std::size_t size, bool with_vectors = false);

  /// The matrix goes column by column. One that is not finite counts as zero. Does not allocate.
  void find(std::span<const double> columns);

  [[nodiscard]] std::span<const Complex> values() const { return values_; }
  /// The largest magnitude among them.
  [[nodiscard]] double radius() const;
  /// The right eigenvector of a real eigenvalue.
  [[nodiscard]] std::span<const double> vector_of(std::size_t mode) const {
    return std::span(right_).subspan(mode * size_, size_);
  }
  /// The component of a vector along the eigenvector of an eigenvalue above the real axis.
  [[nodiscard]] std::vector<Complex> part_of(std::span<const double> vector,
                                             std::size_t mode) const;

 private:
  std::size_t size_;
  bool with_vectors_;
  std::vector<double> last_;
  std::vector<double> matrix_;
  std::vector<double> parts_;
  std::vector<double> left_;
  std::vector<double> right_;
  std::vector<double> work_;
  std::vector<Complex> values_;
};

}  // namespace catmood
