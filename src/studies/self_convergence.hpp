#pragma once

#include <vector>

#include "studies/errors.hpp"
#include "studies/fetch_cells.hpp"

namespace catmood {

/// Collective. The norms of coarse - fine, where `fine` has twice the cells.
///
/// No centre is shared, and the mean of two fine cells would cap the measured order at two. So the
/// fine solution is interpolated through the eight nearest centres.
std::vector<Norms> difference_from_finer(const Domain& coarse, const Domain& fine, bool periodic);

/// Compares a state with one on any coarser grid, at the coarse centres. It makes no copy of the
/// fine state, and its interpolation does not ring at a jump. All is collective.
class CoarseComparison {
 public:
  CoarseComparison(const Domain& fine, Index coarse_cells);

  /// coarse - fine, at the coarse centres among this rank's fine cells.
  [[nodiscard]] std::vector<double> differences(FieldPart coarse,
                                                std::span<const double> fine) const;
  [[nodiscard]] double l1_norm(std::vector<double> differences) const;

 private:
  const Domain& fine_;
  Index coarse_cells_;
  Range centres_;
};

}  // namespace catmood
