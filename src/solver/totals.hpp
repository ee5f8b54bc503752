#pragma once

#include "grid/domain.hpp"
#include "results/ledger.hpp"

// All are collective, and give the same bits on any number of ranks.

namespace catmood {

/// Δx ΣU, or Δx Δy ΣU
double total_of(const Domain& domain, std::size_t field);
/// Δx Σ|U|
double size_of(const Domain& domain, std::size_t field);

/// The change of a total that the flux through the ends does not explain, relative to the size of
/// its terms. NaN where the scheme does not tell that flux, or the ledger lacks a field.
double conservation_defect(const Domain& domain, const Ledger& ledger,
                           std::span<const double> weights);

}  // namespace catmood
