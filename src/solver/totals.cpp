#include "solver/totals.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "support/exact_sum.hpp"

namespace catmood {
namespace {

double integral(const Domain& domain, ExactSum sum) {
  domain.comm().reduce(sum.digits(), MPI_SUM);
  return domain.grid().dx() * sum.value();
}

}  // namespace

double total_of(const Domain& domain, std::size_t field) {
  ExactSum sum;
  sum.add(domain.field(field));
  return integral(domain, sum);
}

double size_of(const Domain& domain, std::size_t field) {
  ExactSum sum;
  std::array<double, 4096> sizes{};
  for (std::span<const double> rest = domain.field(field); !rest.empty();) {
    const std::size_t count = std::min(rest.size(), sizes.size());
    std::ranges::transform(rest.first(count), sizes.begin(),
                           [](double value) { return std::abs(value); });
    sum.add(std::span(sizes).first(count));
    rest = rest.subspan(count);
  }
  return integral(domain, sum);
}

std::vector<double> conservation_defects(const Domain& domain, const Ledger& ledger) {
  const std::size_t conserved = ledger.initial_totals.size();
  std::vector<double> defects;
  for (std::size_t f = 0; f < conserved; ++f) {
    const auto transport = [&](std::size_t side) {
      const std::size_t at = 2 * (side * conserved + f);
      return ledger.end_transport[at] + ledger.end_transport[at + 1];
    };
    const double change = total_of(domain, f) - ledger.initial_totals[f];
    const double size = std::max({ledger.initial_sizes[f], size_of(domain, f),
                                  std::abs(transport(0)), std::abs(transport(1))});
    const double defect = std::abs(change - (transport(0) - transport(1)));
    defects.push_back(size > 0 ? defect / size : defect);
  }
  return defects;
}

}  // namespace catmood
