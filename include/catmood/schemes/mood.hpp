#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

#include "catmood/schemes/detectors.hpp"
#include "catmood/schemes/first_order.hpp"

namespace catmood {

/// The runs of cells that failed the cheap test, far enough apart to be repaired one by one.
class Suspects {
 public:
  void clear() { count_ = 0; }
  void add(Range cells) {
    if (count_ > 0 && cells.begin < runs_[count_ - 1].end + gap) {
      runs_[count_ - 1].end = cells.end;
    } else {
      runs_[count_++] = cells;
    }
  }
  [[nodiscard]] std::span<const Range> runs() const { return {runs_.data(), count_}; }

 private:
  static constexpr Index gap = 32;
  std::array<Range, (tile_cells + 2 * step_reach * max_steps_at_once) / gap + 2> runs_{};
  std::size_t count_ = 0;
};

/// A CAT2 scheme under MOOD: compute a candidate, flag the cells where it is not acceptable, and
/// give their faces the first-order flux. Both cells of a face use it, which keeps conservation.
///
/// All cells are judged before any is repaired, so tiles and ranks leave no trace. A cell's result
/// then depends on candidates two cells away, which the tile computes for itself.
template <class S, class Cat2>
class Mood {
  using T = typename S::T;
  using At = typename S::At;
  using Job = TileJob<typename S::ModelType>;

 public:
  explicit Mood(const MoodSettings& settings)
      : enabled_(settings.bounds != MoodBounds::off), detector_(settings) {}

  TileResult advance(const S& step, const Job& job) {
    // Dirichlet data do not evolve, and flagging them would cost the inflow its order.
    const Range cells = enabled_ ? job.ends.unknown(job.cells.grown(2)) : job.cells;
    Cat2::fluxes(step, job.in, cells, flux());

    suspects_.clear();
    sweep<T>(cells, [step, job, flux = flux(), detector = detector_, &suspects = suspects_](At i) {
      S::prefetch(step.next_input, i);
      const auto V = Cat2::update(step, job.in, flux, i);
      const auto valid = is_valid(step.model, V);
      const auto clear = detector.surely_holds(valid, V, job.in, i);
      i.store(job.out, V);
      job.note_speed(step.model, i, V);
      // The paper's bounds lie within the wide ones, and need no first-order result.
      if (i.violate(clear) && i.violate(detector.holds(valid, V, job.in, job.in, i)))
        suspects.add(Range{i.first, i.first + T::width}.within(i.wanted));
    });

    TileResult result;
    for (const Range run : suspects_.runs()) {
      if (enabled_ && !repair(step, job, run, result)) continue;
      sweep<T>(run.grown(2).within(job.cells), [step, job, &result](At i) {
        const auto V = S::load(job.out, i);
        job.note_speed(step.model, i, V);
        result.require(i, is_valid(step.model, V));
      });
    }
    return result;
  }

  [[nodiscard]] Fields flux() const { return flux_.view(); }

 private:
  /// False if the full test clears every suspect.
  bool repair(const S& step, const Job& job, Range run, TileResult& result) {
    const Fields low = first_order_result_.view();
    const Range reach = run.grown(1).within(job.cells.grown(3));
    first_order_.advance(step, {job.in, low, reach, job.ends, {}, nullptr, nullptr});

    std::fill(flags() + run.begin - 3, flags() + run.end + 3, 0.0);
    const auto acceptable = [step, in = job.in, low, detector = detector_](const auto& V, At i) {
      return detector.holds(is_valid(step.model, V), V, in, low, i);
    };
    if (!flag_unless(acceptable, job.out, run)) return false;
    const Range repaired = job.ends.unknown(run.grown(1).within(job.cells.grown(1)));
    lower_order(step, job, repaired);

    // A neighbour's new flux can make it invalid. More passes than this second one gain nothing.
    const auto valid = [step](const auto& V, At /*i*/) { return is_valid(step.model, V); };
    if (flag_unless(valid, job.out, repaired))
      lower_order(step, job, run.grown(2).within(job.cells));

    const Range counted = repaired.within(job.owned);
    for (Index i = counted.begin; i < counted.end; ++i) {
      result.flagged_cells += flags()[i] != 0 ? 1 : 0;
      if (job.flags != nullptr) job.flags[i] = flags()[i] != 0 ? 1 : 0;
    }
    return true;
  }

  /// Whether any cell fails the test.
  template <class Test>
  bool flag_unless(const Test& test, Fields candidate, Range cells) {
    bool found = false;
    sweep<T>(cells, [=, flags = flags(), &found](At i) {
      const auto bad = !test(S::load(candidate, i), i) && i.live();
      i.store(flags, select(bad, 1, i.load(flags)));
      found = found || any(bad);
    });
    return found;
  }

  /// Flagged cells take the first-order result; their neighbours repeat their own update.
  void lower_order(const S& step, const Job& job, Range cells) {
    sweep<T>(cells.faces(), [flags = flags(), flux = flux(), low = first_order_.flux()](At i) {
      i.store_where(i.load(flags, -1) + i.load(flags) > 0, flux, S::load(low, i));
    });
    sweep<T>(cells, [step, in = job.in, out = job.out, flags = flags(), flux = flux(),
                     low = first_order_result_.view()](At i) {
      const auto flagged = i.load(flags) > 0;
      const auto touched = flagged || i.load(flags, -1) + i.load(flags, 1) > 0;
      if (!any(touched)) return;
      i.store_where(touched, out,
                    select(flagged, S::load(low, i), Cat2::update(step, in, flux, i)));
    });
  }

  [[nodiscard]] double* flags() const { return flags_.view()[0]; }

  bool enabled_;
  MaximumPrinciple<T, S::N> detector_;
  Suspects suspects_;
  FirstOrder<S> first_order_;
  FieldArrays flux_ = tile_arrays(S::N);
  FieldArrays first_order_result_ = tile_arrays(S::N);
  FieldArrays flags_ = tile_arrays(1);
};

}  // namespace catmood
