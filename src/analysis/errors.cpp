#include "analysis/errors.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "solver/formula_data.hpp"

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
    if (!data.evaluate(x, state))
      std::ranges::fill(state, std::numeric_limits<double>::quiet_NaN());
  };
  problem.time = time;
  return problem;
}

/// The recognition works on samples, which can miss a narrow feature.
bool fits_every_cell(const Domain& domain, const ExactProblem& problem,
                     const ExactSolution& at_start) {
  std::vector<double> given(domain.fields());
  std::vector<double> recognised(domain.fields());
  std::array<double, 2> misfit_and_size{};
  for (Index cell = 0; cell < domain.patch().cells; ++cell) {
    problem.initial(domain.x(cell), given);
    at_start.state(domain.x(cell), recognised);
    for (std::size_t f = 0; f < given.size(); ++f) {
      const double misfit = std::abs(given[f] - recognised[f]);
      misfit_and_size[0] = std::isnan(misfit) ? never : std::max(misfit_and_size[0], misfit);
      misfit_and_size[1] = std::max(misfit_and_size[1], std::abs(given[f]));
    }
  }
  domain.comm().reduce(misfit_and_size, MPI_MAX);
  return misfit_and_size[0] <= 1e-10 * misfit_and_size[1];
}

}  // namespace

void NormSum::add(double error) {
  sizes_ += std::abs(error);
  squares_ += static_cast<long double>(error) * error;
  largest_ = std::max(largest_, std::abs(error));
}

Norms NormSum::over_ranks(const Comm& comm, double dx) const {
  std::array sums{static_cast<double>(sizes_), static_cast<double>(squares_)};
  comm.reduce(sums, MPI_SUM);
  return {dx * sums[0], std::sqrt(dx * sums[1]), comm.reduced(largest_, MPI_MAX)};
}

std::optional<ExactSolution> exact_solution_for(const Solver& solver, double time) {
  const Settings& settings = solver.settings();
  // A plugin may carry a built-in model's name and other equations.
  const bool known_equations =
      settings.model.plugin.empty() && settings.model.epsilon_formula.empty();
  if (!known_equations || !settings.initial.file.empty() || !std::isfinite(time))
    return std::nullopt;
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

std::vector<Norms> errors_against(const Domain& domain,
                                  const std::function<void(double, std::span<double>)>& truth) {
  std::vector<NormSum> sums(domain.fields());
  std::vector<double> state(domain.fields());
  for (Index cell = 0; cell < domain.patch().cells; ++cell) {
    truth(domain.x(cell), state);
    for (std::size_t f = 0; f < state.size(); ++f)
      sums[f].add(domain.patch().current[f][cell] - state[f]);
  }
  std::vector<Norms> norms;
  norms.reserve(sums.size());
  for (const NormSum& sum : sums)
    norms.push_back(sum.over_ranks(domain.comm(), domain.grid().dx()));
  return norms;
}

}  // namespace catmood
