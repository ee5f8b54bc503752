#include <benchmark/benchmark.h>

#include <cmath>
#include <cstring>
#include <numbers>
#include <vector>

#include "catmood/models/broadwell.hpp"
#include "catmood/models/euler.hpp"
#include "catmood/models/euler_heat.hpp"
#include "catmood/models/xin_jin.hpp"
#include "catmood/stepping/make_stepper.hpp"

namespace catmood {
namespace {

/// One step of the default scheme on a smooth wave, without MPI or PETSc.
template <class M, class T>
void step(benchmark::State& state) {
  constexpr std::size_t N = field_count<M>;
  const Index cells = state.range(0);
  Method method;
  method.stiffness = stiffness_of(1e-2);
  method.mood.kind = Mood::sharp;
  method.mood.scales.assign(N, {0.4, 1.2});
  method.mood.cells = cells;
  TileLoop<M, T> stepper(M{}, method,
                         std::make_unique<Cascade<Step<M, T, false>, Cat2Ua>>(method.mood));

  const Index reach = method.reach();
  const FieldArrays current(N, cells, reach);
  const FieldArrays next(N, cells, reach);
  Patch patch;
  patch.cells = cells;
  patch.dx = 1.0 / static_cast<double>(cells);
  patch.current = current.view();
  patch.next = next.view();
  for (Index i = -reach; i < cells + reach; ++i) {
    const double wave =
        1 + 0.2 * std::sin(2 * std::numbers::pi * static_cast<double>(i) * patch.dx);
    for (std::size_t f = 0; f < N; ++f) patch.current[f][i] = f == 1 ? wave / 2 : wave;
  }
  const double time = 0;
  const double dt = 0.4 * patch.dx;
  std::vector<double> boundary_states(4 * N);
  std::vector<double> end_fluxes(2 * N);
  for ([[maybe_unused]] auto iteration : state) {
    if (stepper.advance(patch, {{&time, 1}, {&dt, 1}, boundary_states, end_fluxes}).invalid_cell)
      state.SkipWithError("the step failed");
  }
  state.SetItemsProcessed(state.iterations() * cells);
}

/// The least that a step could cost once the state has outgrown the caches.
void copy_state(benchmark::State& state) {
  const std::vector<double> from(3 * static_cast<std::size_t>(state.range(0)), 1);
  std::vector<double> to(from.size(), 2);
  for ([[maybe_unused]] auto iteration : state) {
    std::memcpy(to.data(), from.data(), from.size() * sizeof(double));
    benchmark::DoNotOptimize(to.data());
    benchmark::ClobberMemory();
  }
  state.SetItemsProcessed(state.iterations() * state.range(0));
}

#define CATMOOD_BOTH_WIDTHS(M)                     \
  BENCHMARK_TEMPLATE(step, M, Pack)->Arg(1 << 12); \
  BENCHMARK_TEMPLATE(step, M, Scalar)->Arg(1 << 12)

CATMOOD_BOTH_WIDTHS(XinJin);
CATMOOD_BOTH_WIDTHS(Broadwell);
CATMOOD_BOTH_WIDTHS(Euler);
CATMOOD_BOTH_WIDTHS(EulerHeat);
BENCHMARK(copy_state)->Arg(1 << 24);

}  // namespace
}  // namespace catmood
