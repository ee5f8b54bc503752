#include "results/ledger.hpp"

#include <cmath>

#include "catmood/errors.hpp"

namespace catmood {
namespace {

constexpr std::size_t scalars = 7;
constexpr std::size_t entries_a_field = 6;

}  // namespace

std::vector<double> Ledger::row() const {
  std::vector<double> row{time, suggested_dt};
  for (const std::int64_t count : {step, flagged_cells, redone_steps, snes_solves, probe_samples}) {
    row.push_back(static_cast<double>(count));
  }
  for (const auto* list : {&initial_totals, &initial_sizes, &end_transport})
    row.insert(row.end(), list->begin(), list->end());
  return row;
}

Ledger Ledger::from_row(const std::vector<double>& row) {
  if (row.size() < scalars || (row.size() - scalars) % entries_a_field != 0) {
    throw LibraryError("/state/ledger has the wrong shape");
  }
  for (std::size_t i = 0; i < scalars; ++i) {
    if (!(row[i] >= 0 && row[i] < (i < 2 ? HUGE_VAL : 0x1p62)))
      throw LibraryError("/state/ledger holds an impossible value");
  }
  Ledger ledger((row.size() - scalars) / entries_a_field);
  auto entry = row.begin();
  ledger.time = *entry++;
  ledger.suggested_dt = *entry++;
  for (std::int64_t* count : {&ledger.step, &ledger.flagged_cells, &ledger.redone_steps,
                              &ledger.snes_solves, &ledger.probe_samples}) {
    *count = static_cast<std::int64_t>(*entry++);
  }
  for (auto* list : {&ledger.initial_totals, &ledger.initial_sizes, &ledger.end_transport}) {
    for (double& value : *list) value = *entry++;
  }
  return ledger;
}

}  // namespace catmood
