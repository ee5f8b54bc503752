#include "common/runs.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "options/syntax.hpp"
#include "settings/read_settings.hpp"
#include "solver/totals.hpp"
#include "studies/self_convergence.hpp"
#include "surveys/invariants.hpp"

namespace catmood::test {
namespace {

Settings settings_of(const std::string& text, const Comm& comm, Console& console) {
  OptionSet options;
  options.add(parse_options_text(text, "test", Layer::command_line));
  return read_settings(comm, options, console, "none");
}

}  // namespace

Case::Case(const std::string& options, MPI_Comm handle)
    : comm(handle),
      console(comm),
      solver(comm, settings_of(options, comm, console), console, timings) {}

Case& Case::run() {
  const TimeSettings& end = solver.settings().time;
  while (solver.time() < end.final_time && solver.step() < end.max_steps)
    solver.advance(end.final_time, end.max_steps - solver.step());
  return *this;
}

Table Case::state() const {
  const Domain& domain = solver.domain();
  Table table;
  for (std::size_t f = 0; f < domain.fields(); ++f)
    table.push_back(fetch_cells(comm, domain.part(f), domain.grid().box()));
  return table;
}

std::map<std::string, double> Case::defects() const {
  std::map<std::string, double> all;
  for (const auto& [name, weights] : conserved_sums(solver.settings(), solver.equations()))
    all[name] = conservation_defect(solver.domain(), ledger(), weights);
  return all;
}

double Case::l1_error() const {
  if (const auto exact = exact_solution_for(solver, solver.time()))
    return errors_against(solver.domain(), *exact)[0].l1;
  ADD_FAILURE() << "no exact solution applies";
  return NAN;
}

Table solve(const std::string& options) { return Case(options).run().state(); }

double largest_difference(const Table& a, const Table& b) {
  double largest = 0;
  for (std::size_t f = 0; f < a.size(); ++f) {
    for (std::size_t i = 0; i < a[f].size(); ++i) {
      const double difference = std::abs(a[f][i] - b.at(f).at(i));
      if (std::isnan(difference)) return difference;
      largest = std::max(largest, difference);
    }
  }
  return largest;
}

double total_variation(const std::vector<double>& values) {
  double sum = 0;
  for (std::size_t i = 1; i < values.size(); ++i) sum += std::abs(values[i] - values[i - 1]);
  return sum;
}

double self_convergence_order(const std::string& options, int cells) {
  Case coarse(fmt::format("{} -cells {}", options, cells));
  Case middle(fmt::format("{} -cells {}", options, 2 * cells));
  Case fine(fmt::format("{} -cells {}", options, 4 * cells));
  const auto difference = [](Case& a, Case& b) {
    return difference_from_finer(a.run().solver.domain(), b.run().solver.domain())[0].l1;
  };
  return std::log2(difference(coarse, middle) / difference(middle, fine));
}

double uniform_order(const std::string& options, int cells) {
  std::array<std::vector<double>, 2> worst;
  for (int power = 0; power <= 15; ++power) {
    const auto on = [&](int count) {
      return fmt::format("{} -cells {} -epsilon {}e-{}", options, count, power < 15 ? 1 : 0, power);
    };
    std::array grids{Case(on(cells)), Case(on(2 * cells)), Case(on(4 * cells))};
    for (std::size_t level = 0; level < 2; ++level) {
      const std::vector<Norms> errors = difference_from_finer(
          grids[level].run().solver.domain(), grids[level + 1].run().solver.domain());
      worst[level].resize(errors.size());
      for (std::size_t f = 0; f < errors.size(); ++f)
        worst[level][f] = std::max(worst[level][f], errors[f].l1);
    }
  }
  double order = never;
  for (std::size_t f = 0; f < worst[0].size(); ++f)
    order = std::min(order, std::log2(worst[0][f] / worst[1][f]));
  return order;
}

std::string warnings_of(const std::string& options) {
  testing::internal::CaptureStderr();
  try {
    solve(options);
  } catch (const RunError& error) {
    ADD_FAILURE() << error.what();
  }
  return testing::internal::GetCapturedStderr();
}

}  // namespace catmood::test
