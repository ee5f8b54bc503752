#pragma once

#include <algorithm>
#include <numeric>
#include <optional>
#include <vector>

#include "grid/domain.hpp"

namespace catmood {

/// Calls visit(cell, state) for this rank's part of at most so many evenly spread cells. They go by
/// global numbers, so that every rank count samples the same ones.
template <class Visit>
void sample_cells(const Domain& domain, Index most, Visit visit) {
  const Grid& grid = domain.grid();
  Index stride = 1 + (grid.count() - 1) / most;
  // Otherwise the samples would line up in a few columns.
  while (grid.is_planar() && std::gcd(stride, grid.cells) > 1) ++stride;
  const auto [columns, rows] = domain.box();
  std::vector<double> state(domain.fields());
  for (Index row = 0; row < rows.size(); ++row) {
    const Index first = (rows.begin + row) * grid.cells + columns.begin;
    for (Index column = (stride - first % stride) % stride; column < columns.size();
         column += stride) {
      domain.get(row * columns.size() + column, state);
      visit(row * columns.size() + column, std::span<const double>(state));
    }
  }
}

/// So many samples, or fewer where each needs the eigenvalues of a large matrix.
inline Index affordable(Index samples, std::size_t matrix_size) {
  const auto size = static_cast<Index>(matrix_size);
  return std::clamp<Index>(samples * 216 / std::max<Index>(size * size * size, 1), 1, samples);
}

/// ∂R/∂r, row by row: the Jacobian of R in the relaxed fields r.
inline std::vector<double> relaxed_block(const Equations& equations, const ModelType& type,
                                         std::span<const double> state, Where at) {
  const std::size_t K = type.relaxed;
  std::vector<double> rows(K * state.size());
  equations.relaxation_jacobian(state, at, rows);
  for (std::size_t i = 0; i < K * K; ++i) rows[i] = rows[(i / K + 1) * type.conserved() + i];
  rows.resize(K * K);
  return rows;
}

/// The state after a time `dt` of U' = R/ε alone; nothing if the substeps fail.
inline std::optional<std::vector<double>> after_relaxing(const Equations& equations,
                                                         std::span<const double> state,
                                                         Stiffness<double> stiffness, double dt,
                                                         Where at) {
  const std::vector<double> no_transport(state.size());
  std::vector<double> end(state.size());
  if (!equations.follow({state, no_transport, stiffness, dt, at}, end)) return std::nullopt;
  return end;
}

/// Collective. The largest wave speed in the cells, with the model evaluated at that time.
inline double speed_in_cells(const Domain& domain, const Equations& equations, double time) {
  Patch patch = domain.patch();
  patch.time = time;
  return domain.comm().reduced(equations.survey(patch, patch.current).max_speed, MPI_MAX);
}

}  // namespace catmood
