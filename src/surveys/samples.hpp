#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "grid/domain.hpp"

namespace catmood {

/// Calls visit(cell, state) for this rank's part of at most so many evenly spread cells. They go by
/// global numbers, so that every rank count samples the same ones.
template <class Visit>
void sample_cells(const Domain& domain, Index most, Visit visit) {
  const Index stride = 1 + (domain.grid().cells - 1) / most;
  std::vector<double> state(domain.fields());
  for (Index cell = (stride - domain.own().begin % stride) % stride; cell < domain.patch().cells;
       cell += stride) {
    domain.get(cell, state);
    visit(cell, std::span<const double>(state));
  }
}

/// So many samples, or fewer where each needs the eigenvalues of a large matrix.
inline Index affordable(Index samples, std::size_t matrix_size) {
  const auto size = static_cast<Index>(matrix_size);
  return std::clamp<Index>(samples * 216 / std::max<Index>(size * size * size, 1), 1, samples);
}

/// Collective. The text of the first rank that has one.
inline std::string first_text(const Comm& comm, std::string text) {
  const auto first = comm.reduced<std::int64_t>(text.empty() ? comm.size() : comm.rank(), MPI_MIN);
  if (first < comm.size()) comm.broadcast(text, static_cast<int>(first));
  return text;
}

}  // namespace catmood
