#pragma once

#include <vector>

#include "studies/errors.hpp"

namespace catmood {

/// Collective. The norms of coarse - fine, where `fine` has twice the cells.
///
/// No centre is shared, and the mean of two fine cells would cap the measured order at two. So the
/// fine solution is interpolated through the eight nearest centres.
std::vector<Norms> difference_from_finer(const Domain& coarse, const Domain& fine);

/// Compares a state with one on any coarser grid, at the coarse centres. Its interpolation does not
/// ring at a jump, and in one dimension it makes no copy of a fine field. All is collective.
class CoarseComparison {
 public:
  CoarseComparison(const Domain& fine, const Grid& coarse);

  /// coarse - fine, at the coarse centres among this rank's fine cells.
  [[nodiscard]] std::vector<double> differences(FieldPart coarse,
                                                std::span<const double> fine) const;
  [[nodiscard]] double l1_norm(std::vector<double> differences) const;

 private:
  void subtract_on_line(std::span<const double> fine, std::span<double> from) const;

  const Domain& fine_;
  Grid coarse_;
  Box centres_;
};

}  // namespace catmood
