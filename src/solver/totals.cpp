#include "solver/totals.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/exact_sum.hpp"

namespace catmood {
namespace {

double integral(const Domain& domain, std::size_t field, bool magnitudes) {
  ExactSum sum;
  sum.add(domain.field(field), magnitudes);
  domain.comm().reduce(sum.digits(), MPI_SUM);
  return domain.grid().cell_volume() * sum.value();
}

}  // namespace

double total_of(const Domain& domain, std::size_t field) { return integral(domain, field, false); }
double size_of(const Domain& domain, std::size_t field) { return integral(domain, field, true); }

double conservation_defect(const Domain& domain, const Ledger& ledger,
                           std::span<const double> weights) {
  const std::size_t kept = ledger.initial_totals.size();
  double defect = 0;
  double size = 0;
  for (std::size_t f = 0; f < weights.size(); ++f) {
    if (weights[f] == 0) continue;
    if (f >= kept) return NAN;
    const auto transport = [&](std::size_t side) {
      const std::size_t at = 2 * (side * kept + f);
      return ledger.end_transport[at] + ledger.end_transport[at + 1];
    };
    const double change = total_of(domain, f) - ledger.initial_totals[f];
    defect += weights[f] * (change - (transport(0) - transport(1)));
    size += std::abs(weights[f]) * std::max({ledger.initial_sizes[f], size_of(domain, f),
                                             std::abs(transport(0)), std::abs(transport(1))});
  }
  return std::abs(size > 0 ? defect / size : defect);
}

}  // namespace catmood
