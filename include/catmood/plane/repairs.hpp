#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "catmood/mood/background.hpp"
#include "catmood/mood/roughness.hpp"
#include "catmood/plane/first_order.hpp"
#include "catmood/plane/limited_flux.hpp"
#include "catmood/plane/waves_between.hpp"

namespace catmood::plane {

/// The part of MOOD that is the same for every scheme: which cell has which Level, and the fluxes
/// of the lower levels. A flagged cell has such a flux on all four faces.
template <class S>
class Repairs {
  using M = typename S::ModelType;
  using T = typename S::T;
  using At = typename S::At;
  using U = typename S::U;
  using Job = typename S::Job;
  using Mask = typename T::Mask;
  static constexpr std::size_t N = S::N;
  static constexpr auto limited = static_cast<double>(Level::limited);
  static constexpr auto first_order = static_cast<double>(Level::first_order);

 public:
  explicit Repairs(const MoodSettings& settings)
      : roughness(settings), norm_(settings.scales), limited_flux_(settings) {}

  /// The test for the foot of a front would only flag the tails of smooth vortices.
  const Roughness<T, N, false> roughness;

  /// Before each tile.
  void forget_levels() {
    sweep<T>(std::exchange(flagged_, {}),
             [marks = marks_.view()](At i) { i.store(marks, State<T, 3>{}); });
    speed_between_ = 0;
  }

  /// Flags those suspects that fail a test along either axis, and returns them.
  const Region& judge(const S& step, const Job& job, const Region& suspects) {
    Region doubtful;
    sweep<T>(suspects, [=, this, tests = roughness, marks = marks_.view(), &doubtful](At i) {
      const U V = S::load(job.out, i);
      const auto bounds = [&](std::size_t f) { return bounds_around(job.in[f], i); };
      const Indicators<T> x = tests.examine(V, job.in, i, bounds);
      const Indicators<T> y = tests.examine(V, job.in, along<1>(i), bounds);
      const Mask tested = !is_exempt(step, job, i);
      const Mask rejected = (((x.front || y.front) && tested) || !step.x.accepts(V, i)) && i.live();
      i.store(marks, State<T, 3>{select(rejected, limited, 0), select(x.jump && rejected, 1, 0),
                                 select(y.jump && rejected, 1, 0)});
      flagged_.add(i, rejected);
      doubtful.add(i, (x.may_overshoot || y.may_overshoot) && tested && !rejected);
    });
    if (doubtful.empty()) return flagged_;

    const TileFields low = step_at_first_order(step, job, doubtful.grown(0, 1, 1).grown(1, 1, 1));
    Region overshooting;
    sweep<T>(doubtful, [=, tests = roughness, levels = levels(), &overshooting](At i) {
      const U V = S::load(job.out, i);
      const auto wide = tabulate<N, std::array<T, 2>>(
          [&](std::size_t f) { return wide_bounds_around(job.in[f], low[f], i); });
      const auto bounds = [&](std::size_t f) { return wide[f]; };
      const Mask overshoots = tests.overshoots(V, job.in, i, bounds) ||
                              tests.overshoots(V, job.in, along<1>(i), bounds);
      i.store(levels, select(overshoots && i.live(), limited, i.load(levels)));
      overshooting.add(i, overshoots);
    });
    return flagged_ = flagged_ | overshooting;
  }

  /// Gives the limited flux to those faces of the flagged cells that belong to `cells`.
  void limit(const S& step, const Job& job, Box cells) {
    const std::array faces{flagged_.faces(0).within(cells.faces(0)),
                           flagged_.faces(1).within(cells.faces(1))};
    limited_flux_.compute(step, job.in, marks_.view().from_field(1), faces);
    for_each_axis([&](auto axis) {
      job.sides.close_walls(axis, cells.faces(axis), fluxes(axis));
      if constexpr (!ConstantSpeeds<M>) {
        const auto bends = [bent = fluxes(axis)[N]](At i) { return i.load(bent) > 0; };
        const Region own = faces[axis].within(job.cells.faces(axis));
        speed_between_ =
            std::max(speed_between_, speed_between<axis>(step, norm_, job.in, own, bends));
      }
    });
  }

  /// These cells take the first-order result, and its flux on their faces.
  void demote(const S& step, const Job& job, const Region& cells) {
    const TileFields low = step_at_first_order(step, job, cells);
    sweep<T>(cells, [=, levels = levels()](At i) {
      i.store(levels, select(i.live(), first_order, i.load(levels)));
      i.store_where(i.live(), job.out, S::load(low, i));
    });
    for (std::size_t axis = 0; axis < 2; ++axis) {
      sweep<T>(cells.faces(axis), [from = first_order_.fluxes(axis), to = fluxes(axis)](At i) {
        i.store_where(i.live(), to, S::load(from, i));
      });
    }
    flagged_ = flagged_ | cells;
  }

  /// Cells that have a repaired face redo the scheme's update, with the `candidate` fluxes on their
  /// other faces. Returns those that are then invalid.
  template <class Cat, class Candidate>
  [[nodiscard]] Region redo_updates(const S& step, const Job& job, const Region& cells,
                                    const Candidate& candidate) const {
    constexpr std::size_t nodes = Cat::weights.size();
    Region invalid;
    sweep<T>(cells, [=, levels = levels(), F = fluxes(0), H = fluxes(1), &candidate,
                     &invalid](At i) {
      const auto drop = [&]<std::size_t axis>(std::size_t node) {
        const auto face = [&](Index next) {
          const auto at = along<axis>(i);
          const U lower = step.weight(axis) * at.template load<N>(axis == 0 ? F : H, next);
          const Mask repaired = at.load(levels, next - 1) + at.load(levels, next) > 0;
          return select(repaired, lower,
                        candidate.template on_face<axis>(node, i, row_of(i.first), next));
        };
        return face(0) - face(1);
      };
      const auto drops = tabulate<nodes, U>([&](std::size_t node) {
        return drop.template operator()<0>(node) + drop.template operator()<1>(node);
      });
      const U redone = Cat::update(step, S::load(job.in, i), step.x.dt_over_dx, drops, i, i.live());
      const U V = select(i.live() && i.load(levels) != first_order, redone, S::load(job.out, i));
      invalid.add(i, !step.finish(job, V, i));
    });
    return invalid;
  }

  /// Stores the job's own cells that have changed, and reports on them.
  [[nodiscard]] TileResult finish(const Job& job) const {
    flagged_.with_neighbours().for_each_run([&](Range run) {
      const Index row = row_of(run.begin);
      job.tile->store({run.moved(-index_of(0, row)), {row, row + 1}}, job.out);
    });
    TileResult result;
    result.speed_between = speed_between_;
    flagged_.within(job.cells).for_each_run([&](Range run) {
      result.counts.flagged += run.size();
      result.counts.first_order +=
          std::count(levels() + run.begin, levels() + run.end, first_order);
      if (job.tile->flags() == nullptr) return;
      std::transform(levels() + run.begin, levels() + run.end,
                     job.tile->flags() + job.tile->in_patch(run.begin),
                     [](double level) { return static_cast<std::uint8_t>(level); });
    });
    return result;
  }

  [[nodiscard]] bool is_repaired(std::size_t axis, Index face) const {
    return levels()[face - stride_of(axis)] + levels()[face] > 0;
  }
  /// F or H, on the faces that are repaired.
  [[nodiscard]] TileFields fluxes(std::size_t axis) const { return limited_flux_.fluxes(axis); }

 private:
  [[nodiscard]] double* levels() const { return marks_.view()[0]; }

  /// Dispersion makes new extrema and steep feet of its own.
  [[nodiscard]] Mask is_exempt([[maybe_unused]] const S& step, [[maybe_unused]] const Job& job,
                               [[maybe_unused]] At i) const {
    if constexpr (S::template Along<0>::may_oscillate) {
      const auto has_no_front = [&](const auto& line, auto at) {
        return roughness.has_no_front(job.in, at, is_in_balance(line, norm_, job.in, job.out, at));
      };
      if (step.x.oscillates())
        return outlined(
            [&] { return has_no_front(step.x, i) && has_no_front(step.y, along<1>(i)); });
    }
    return Mask::everywhere(false);
  }

  [[nodiscard]] TileFields step_at_first_order(S step, Job job, const Region& cells) const {
    step.x.marks = nullptr;
    job.out = first_order_result_.view();
    job.speeds = job.out[N];
    first_order_.advance(step, job, cells);
    return job.out;
  }

  ScaledNorm<N> norm_;
  LimitedFlux<S> limited_flux_;
  FirstOrder<S> first_order_;
  /// With its speeds.
  TileArrays first_order_result_{N + 1};
  /// Each cell's level; then, for each axis, 1 in the core of a jump. They are 0 outside flagged_.
  TileArrays marks_{3};
  Region flagged_;
  double speed_between_ = 0;
};

}  // namespace catmood::plane
