#include "studies/errors.hpp"

#include <algorithm>
#include <cmath>
#include <ctime>
#include <limits>
#include <numbers>

#include "initial/formula_data.hpp"
#include "runtime/activity.hpp"

namespace catmood {
namespace {

ExactProblem problem_of(const Settings& settings, FormulaData& data, double time) {
  ExactProblem problem{};
  problem.model = settings.model.type.name;
  for (std::size_t i = 0; i < settings.model.parameters.size(); ++i) {
    problem.parameters[settings.model.type.parameters[i].name] = settings.model.parameters[i];
  }
  problem.epsilon = settings.model.epsilon;
  problem.x_min = settings.grid.x_min;
  problem.x_max = settings.grid.x_max;
  problem.cells = settings.grid.cells;
  problem.ends = ExactProblem::Ends::other;
  if (settings.periodic()) problem.ends = ExactProblem::Ends::periodic;
  if (settings.ends[0].kind == Boundary::outflow && settings.ends[1].kind == Boundary::outflow)
    problem.ends = ExactProblem::Ends::outflow;
  problem.initial = [&data](double x, std::span<double> state) {
    if (!data.evaluate({x}, {}, state))
      std::ranges::fill(state, std::numeric_limits<double>::quiet_NaN());
  };
  problem.time = time;
  return problem;
}

bool may_have_exact_solution(const Settings& settings, double time) {
  // A plugin may carry a built-in model's name and other equations.
  return settings.model.plugin.empty() && !settings.grid.is_planar() &&
         !settings.model.type.uses_places && !settings.model.epsilon_varies() &&
         settings.model.forcing.empty() && settings.initial.file.empty() && std::isfinite(time);
}

/// Collective.
void for_each_cell(const Domain& domain, const char* task,
                   const std::function<void(Index)>& visit) {
  domain.comm().together([&] {
    const Activity activity(task);
    for (Index cell = 0; cell < domain.patch().cells; ++cell) {
      activity.count_or_stop(cell, domain.patch().cells);
      visit(cell);
    }
  });
}

/// Whether the initial data are what they were taken for: samples can miss a narrow feature.
bool fits_every_cell(const Domain& domain, const ExactProblem& problem,
                     const ExactSolution& at_start) {
  std::vector<double> given(domain.fields());
  std::vector<double> recognised(domain.fields());
  std::array<double, 2> misfit_and_size{};
  for_each_cell(domain, "matching the data to an exact solution", [&](Index cell) {
    problem.initial(domain.x(cell), given);
    at_start.state(domain.x(cell), recognised);
    for (std::size_t f = 0; f < given.size(); ++f) {
      const double misfit = std::abs(given[f] - recognised[f]);
      misfit_and_size[0] = std::isnan(misfit) ? never : std::max(misfit_and_size[0], misfit);
      misfit_and_size[1] = std::max(misfit_and_size[1], std::abs(given[f]));
    }
  });
  domain.comm().reduce(misfit_and_size, MPI_MAX);
  return misfit_and_size[0] <= 1e-10 * misfit_and_size[1];
}

}  // namespace

void NormSum::add(double error) {
  sizes_ += std::abs(error);
  squares_ += static_cast<long double>(error) * error;
  largest_ = std::max(largest_, std::abs(error));
}

Norms NormSum::over_ranks(const Comm& comm, double cell_volume) const {
  std::array sums{static_cast<double>(sizes_), static_cast<double>(squares_)};
  comm.reduce(sums, MPI_SUM);
  return {cell_volume * sums[0], std::sqrt(cell_volume * sums[1]), comm.reduced(largest_, MPI_MAX)};
}

std::optional<ExactSolution> exact_solution_for(const Solver& solver, double time) {
  const Settings& settings = solver.settings();
  if (!settings.exact.empty()) return given_solution(solver, time);
  if (!may_have_exact_solution(settings, time)) return std::nullopt;
  FormulaData data(settings.model.type, solver.equations(), settings.initial.formulas, "x");
  auto solution = find_exact_solution(problem_of(settings, data, time));
  // Nodes with different maths libraries could disagree.
  if (solver.domain().comm().reduced<std::int64_t>(solution ? 1 : 0, MPI_MIN) == 0)
    return std::nullopt;
  const ExactProblem start = problem_of(settings, data, 0);
  const auto at_start = find_exact_solution(start);
  if (!at_start || !fits_every_cell(solver.domain(), start, *at_start)) return std::nullopt;
  return solution;
}

std::optional<double> seconds_to_compare(const Solver& solver) {
  const Settings& settings = solver.settings();
  if (!may_have_exact_solution(settings, solver.time())) return std::nullopt;
  FormulaData data(settings.model.type, solver.equations(), settings.initial.formulas, "x");
  const ExactProblem start = problem_of(settings, data, 0);
  const auto at_start = find_exact_solution(start);
  const auto at_end = find_exact_solution(problem_of(settings, data, solver.time()));
  const Domain& domain = solver.domain();
  double seconds = never;
  if (at_start && at_end) {
    // CPU time, so that other work on the machine does not decide.
    const auto spent = [begin = std::clock()] {
      return static_cast<double>(std::clock() - begin) / CLOCKS_PER_SEC;
    };
    std::vector<double> state(domain.fields());
    double samples = 0;
    // Reading the clock takes longer than a cheap cell.
    for (int round = 1; round <= 512 && spent() < 0.01; round *= 2) {
      for (int i = 0; i < round; ++i) {
        const double part = std::fmod(++samples * std::numbers::phi, 1.0);
        const double x = std::lerp(settings.grid.x_min, settings.grid.x_max, part);
        start.initial(x, state);
        at_start->state(x, state);
        at_end->state(x, state);
      }
    }
    seconds = spent() * static_cast<double>(domain.patch().cells) / samples;
  }
  seconds = domain.comm().reduced(seconds, MPI_MAX);
  return seconds == never ? std::nullopt : std::optional(seconds);
}

std::vector<Norms> errors_against(const Domain& domain, const ExactSolution& truth) {
  std::vector<NormSum> sums(domain.fields());
  std::vector<double> state(domain.fields());
  for_each_cell(domain, "comparing with the exact solution", [&](Index cell) {
    state_in(domain, truth, cell, state);
    for (std::size_t f = 0; f < state.size(); ++f)
      sums[f].add(domain.patch().current[f][cell] - state[f]);
  });
  std::vector<Norms> norms;
  norms.reserve(sums.size());
  for (const NormSum& sum : sums)
    norms.push_back(sum.over_ranks(domain.comm(), domain.grid().cell_volume()));
  return norms;
}

}  // namespace catmood
