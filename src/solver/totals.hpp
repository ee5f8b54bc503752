#pragma once

#include <vector>

#include "grid/domain.hpp"
#include "io/ledger.hpp"

// All are collective, and give the same bits on any number of ranks.

namespace catmood {

/// Δx ΣU
double total_of(const Domain& domain, std::size_t field);
/// Δx Σ|U|
double size_of(const Domain& domain, std::size_t field);

/// For each conserved field: the change of its total that the flux through the ends does not
/// explain, relative to its size. NaN where the scheme does not tell that flux.
std::vector<double> conservation_defects(const Domain& domain, const Ledger& ledger);

}  // namespace catmood
