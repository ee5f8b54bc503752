#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include "catmood/limiter/limited_flux.hpp"
#include "catmood/mood/a_priori.hpp"
#include "catmood/mood/background.hpp"
#include "catmood/mood/detector.hpp"
#include "catmood/schemes/first_order.hpp"

namespace catmood {

/// The part of MOOD that is the same for every scheme: which cell has which Level, and the fluxes
/// of the lower levels. It works on the few runs of cells that need it.
template <class S>
class Repairs {
  using T = typename S::T;
  using At = typename S::At;
  using Job = TileJob<typename S::ModelType>;
  static constexpr Index most_cells = tile_cells<S::N> + 2 * tile_halo;
  /// Levels are kept as numbers, beside the fields.
  static constexpr auto limited = static_cast<double>(Level::limited);
  static constexpr auto first_order = static_cast<double>(Level::first_order);

 public:
  Repairs(const MoodSettings& settings, Index radius)
      : detector(settings),
        a_priori_{radius},
        sharp_(settings.kind == Mood::sharp),
        norm_(settings.scales),
        limited_flux_(settings) {}

  const Detector<T, S::N> detector;
  /// The cells that failed the cheap test, and after a repair those that are invalid.
  Runs suspects{most_cells};

  /// Gives the suspects their level, and returns those that are flagged.
  const Runs& judge(const S& step, const Job& job, Range cells) {
    const double flag = sharp_ ? limited : first_order;
    troubled_.clear();
    need_first_order_.clear();
    sweep<T>(Near(suspects, 0, cells), [=, this, tests = detector, marks = marks()](At i) {
      const auto V = S::load(job.out, i);
      Indicators<T> found = tests.examine(V, job.in, i);
      const auto tested = !is_exempt(step, job, i);
      found.front = found.front && tested;
      found.may_overshoot = found.may_overshoot && tested;
      const auto lowest = a_priori_.needs_first_order(step, job.in, i) && i.live();
      const auto rejected =
          ((found.front || is_invalid(step, job, V, i) || a_priori_.is_at_interface(step, i)) &&
           i.live()) ||
          lowest;
      if (!any(rejected || found.may_overshoot)) return;
      i.store(marks, State<T, 2>{select(lowest, first_order, select(rejected, flag, 0)),
                                 select(found.jump && rejected, 1, 0)});
      troubled_.add(i, rejected || found.may_overshoot);
      need_first_order_.add(i, sharp_ ? (found.may_overshoot && !rejected) || lowest
                                      : found.may_overshoot || rejected);
    });

    for (const Range run : need_first_order_) step_at_first_order(step, job, run.grown(1));
    sweep<T>(Near(need_first_order_, 0, cells), [=, this, tests = detector, levels = levels(),
                                                 low = first_order_result_.view()](At i) {
      const auto overshoots = tests.overshoots(S::load(job.out, i), job.in, low, i) &&
                              i.load(levels) == 0 && i.live() && !is_exempt(step, job, i);
      if (!any(overshoots)) return;
      const T level = select(tests.is_ripple(job.in, i), first_order, flag);
      i.store(levels, select(overshoots, level, i.load(levels)));
    });

    Runs& flagged = changed_[passes_++];
    if (need_first_order_.empty()) {
      // Then all troubled cells are flagged, and at one level.
      std::swap(flagged, troubled_);
      for (const Range run : flagged) to_limit_.add(run);
      return flagged;
    }
    flagged.clear();
    sweep<T>(Near(troubled_, 0, cells), [this, &flagged, levels = levels()](At i) {
      flagged.add(i, i.load(levels) > 0);
      to_limit_.add(i, i.load(levels) == limited);
    });
    return flagged;
  }

  /// The suspects that are invalid fall to first order. Returns the runs that they lie in.
  const Runs& demote_invalid(const S& step, const Job& job, Range cells) {
    Runs& demoted = changed_[passes_++];
    std::swap(demoted, suspects);
    sweep<T>(Near(demoted, 0, cells), [=, this, levels = levels()](At i) {
      const auto invalid = is_invalid(step, job, S::load(job.out, i), i) && i.live();
      i.store(levels, select(invalid, first_order, i.load(levels)));
    });
    for (const Range run : demoted) step_at_first_order(step, job, run.grown(1).within(cells));
    return demoted;
  }

  /// Each face of the cells that have just changed their level takes the flux of the lower of its
  /// two cells, at all its `nodes`.
  void replace_fluxes(const S& step, const Job& job, const Near& changed, Fields flux,
                      std::size_t nodes) {
    if (!to_limit_.empty()) {
      const Near cells(to_limit_, 0, changed.limits);
      const Fields lower = limited_flux_.compute(step, job.in, marks()[1], cells);
      copy_fluxes(cells, limited, lower, flux, nodes);
      job.ends.set_end_fluxes(flux, changed.limits.faces(), nodes);
      find_speeds_between(step, job, cells, lower[S::N]);
      to_limit_.clear();
    }
    // In the first pass, no other cell can have first order.
    if (passes_ > 1 || !need_first_order_.empty())
      copy_fluxes(changed, first_order, first_order_.fluxes(), flux, nodes);
  }

  /// First-order cells take that result, and the others the scheme's own update with the fluxes as
  /// they are now. The suspects become the cells that are then invalid.
  template <class Cat>
  void redo_updates(const S& step, const Job& job, const Near& cells, Fields flux) {
    suspects.clear();
    sweep<T>(cells, [=, this, levels = levels(), low = first_order_result_.view()](At i) {
      const RepairedFaces<T> repaired{max(i.load(levels, -1), i.load(levels)) > 0,
                                      max(i.load(levels, 1), i.load(levels)) > 0};
      const auto redone = select(i.load(levels) == first_order, S::load(low, i),
                                 Cat::update(step, job.in, flux, i, repaired));
      const auto V = select(i.live(), redone, S::load(job.out, i));
      i.store(job.out, V);
      job.note_speed(step, i, V);
      suspects.add(i, !step.accepts(V, i) || (i.load(levels) != first_order &&
                                              a_priori_.is_too_fast(step, job.in, V, i)));
    });
  }

  /// Reports on the job's own cells, and forgets all levels.
  TileResult finish(const S& step, const Job& job) {
    TileResult result;
    result.speed_between = std::exchange(speed_between_, 0);
    sweep<T>(Near(suspects, 0, job.cells),
             [&](At i) { result.require(i, step.accepts(S::load(job.out, i), i)); });
    for (; passes_ > 0; --passes_) {
      collect(job, changed_[passes_ - 1], result.counts);
    }
    return result;
  }

 private:
  /// Each cell's level; then 1 in the core of a jump. Between steps they are all 0.
  [[nodiscard]] Fields marks() const { return marks_.view(); }
  [[nodiscard]] double* levels() const { return marks()[0]; }

  [[nodiscard]] typename T::Mask is_exempt([[maybe_unused]] const S& step,
                                           [[maybe_unused]] const Job& job,
                                           [[maybe_unused]] At i) const {
    auto exempt = T::Mask::everywhere(false);
    if constexpr (UsesPlaces<typename S::ModelType>) {
      exempt = outlined([&] {
        return detector.is_exempt(job.in, i, background_roughness(step, norm_, job.in, i));
      });
    }
    if constexpr (S::may_oscillate) {
      // Dispersion makes new extrema and steep feet of its own.
      if (step.oscillates()) {
        exempt = exempt || outlined([&] {
                   return detector.has_no_front(job.in, i,
                                                is_in_balance(step, norm_, job.in, job.out, i));
                 });
      }
    }
    return exempt;
  }
  [[nodiscard]] typename T::Mask is_invalid(const S& step, const Job& job, const typename S::U& V,
                                            At i) const {
    return !step.accepts(V, i) || a_priori_.is_too_fast(step, job.in, V, i);
  }

  void collect(const Job& job, const Runs& cells, CellCounts& counts) const {
    sweep<T>(Near(cells, 0, job.cells.grown(tile_halo)), [&, marks = marks()](At i) {
      const T level = select(At{i.first, job.owned}.live(), i.load(marks[0]), 0);
      i.store(marks, State<T, 2>{});
      unsigned flagged = T::lanes_where(level > 0);
      counts += {std::popcount(flagged), std::popcount(T::lanes_where(level == first_order)), 0};
      for (; job.flags != nullptr && flagged != 0; flagged &= flagged - 1) {
        const int lane = std::countr_zero(flagged);
        job.flags[i.first + lane] = static_cast<std::uint8_t>(level.lanes()[lane]);
      }
    });
  }

  void step_at_first_order(S step, const Job& job, Range cells) {
    step.marks = nullptr;
    first_order_.advance(
        step, {job.in, first_order_result_.view(), cells, job.ends, {}, nullptr, nullptr});
  }

  void copy_fluxes(const Near& cells, double level, Fields lower, Fields flux,
                   std::size_t nodes) const {
    sweep<T>(cells.faces(), [=, levels = levels()](At i) {
      const auto touched = i.load(levels, -1) == level || i.load(levels) == level;
      for (std::size_t node = 0; node < nodes && any(touched); ++node)
        i.store_where(touched, flux.from_field(node * S::N), S::load(lower, i));
      if constexpr (HasProduct<typename S::ModelType>) {
        const Fields jumps = level == first_order ? FaceStates<S>::after(lower, 1).arrays
                                                  : lower.from_field(S::N + 1);
        i.store_where(touched, FaceStates<S>::after(flux, nodes).arrays,
                      i.template load<FaceStates<S>::jump_rows>(jumps));
      }
      if constexpr (Hydrostatic<typename S::ModelType>) {
        State<T, balance_rows<typename S::ModelType>> balance{taken_at::face};
        if (level == first_order)
          balance = i.template load<balance_rows<typename S::ModelType>>(lower.from_field(S::N));
        i.store_where(touched, flux.from_field(nodes * S::N), balance);
      }
    });
  }

  void find_speeds_between(const S& step, const Job& job, const Near& cells, const double* bends) {
    if constexpr (!ConstantSpeeds<typename S::ModelType>) {
      T fastest = 0;
      sweep<T>(cells.faces(), [=, norm = norm_, levels = levels(), &fastest](At i) {
        const auto wanted =
            (i.load(levels, -1) == limited || i.load(levels) == limited) && i.load(bends) > 0;
        if (any(wanted))
          fastest = max(fastest, select(wanted, speed_between(step, norm, job.in, i), 0));
      });
      speed_between_ = std::ranges::max(fastest.lanes());
    }
  }

  APriori<S> a_priori_;
  bool sharp_;
  ScaledNorm<S::N> norm_;
  LimitedFlux<S> limited_flux_;
  FirstOrder<S> first_order_;
  FieldArrays first_order_result_ = tile_arrays<S::N>();
  FieldArrays marks_ = tile_arrays<S::N>(2);
  /// The suspects that fail a full test or may overshoot; and those of them whose verdict, or new
  /// state, needs the first-order result.
  Runs troubled_{most_cells};
  Runs need_first_order_{most_cells};
  Runs to_limit_{most_cells};
  /// The cells whose level changed, in each pass so far.
  std::array<Runs, repairs_of(Mood::sharp)> changed_{Runs(most_cells), Runs(most_cells),
                                                     Runs(most_cells)};
  std::size_t passes_ = 0;
  double speed_between_ = 0;
};

}  // namespace catmood
