#pragma once

#include <memory>

#include "boundaries/boundary_data.hpp"
#include "diagnosis/diagnosis.hpp"
#include "diagnosis/front_watch.hpp"
#include "grid/domain.hpp"
#include "results/ledger.hpp"
#include "runtime/console.hpp"
#include "solver/integrator.hpp"
#include "solver/step_size.hpp"

namespace catmood {

/// What any one rank may ask of all. It travels in the step's own reduction.
struct Requests {
  bool stop = false;
  bool checkpoint = false;
};

/// The state of a run, and the step that moves it on. It does no output.
class Solver {
 public:
  /// Collective. Throws InputError.
  Solver(const Comm& comm, Settings settings, Console& console, Timings& timings);
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;

  /// The sum over all ranks.
  static double memory_bytes(const Settings& settings);

  /// Collective. Takes at least one step and at most `most_steps`, none past `until`, with one
  /// exchange and one reduction unless a step fails. After a RunError the state is the last good
  /// one.
  Requests advance(double until, std::int64_t most_steps, Requests requests = {});
  /// Collective. The run has ended.
  void finish() {
    integrator_->finish(time(), step());
    diagnosis_.warn_about_vacuum_threshold(console_);
    diagnosis_.warn_about_waves(console_);
  }

  [[nodiscard]] double time() const { return local_.time; }
  [[nodiscard]] std::int64_t step() const { return local_.step; }
  /// The step that the present state allows.
  [[nodiscard]] double full_dt() const { return size_.full(); }
  /// The CFL number of the longest step that the source's oscillation allows.
  [[nodiscard]] double stable_cfl() const {
    return oscillation_.stable_dt(size_.max_speed()) * size_.max_speed() / domain_.grid().dx();
  }
  /// Collective. With the counts of all ranks.
  [[nodiscard]] Ledger ledger() const;
  /// The number of fields whose totals it keeps. After a restart, that of the result file.
  [[nodiscard]] std::size_t tracked_fields() const { return local_.initial_totals.size(); }

  /// With the defaults that depend on the initial state filled in.
  [[nodiscard]] const Settings& settings() const { return settings_; }
  [[nodiscard]] const Domain& domain() const { return domain_; }
  [[nodiscard]] const Equations& equations() const { return *equations_; }
  [[nodiscard]] const Diagnosis& diagnosis() const { return diagnosis_; }

 private:
  /// The outcome of an attempt on all ranks.
  struct Verdict {
    bool valid;
    double max_speed;
    double speed_between;
    Requests requests;
  };

  Oscillation load_state();
  BoundaryData resolve_defaults();
  /// Collective. Takes the first step alone, and looks at what it has done.
  Requests start(double until, Requests requests);
  Requests take_steps(double until, std::int64_t most_steps, Requests requests);
  [[nodiscard]] Steps plan(double until, std::int64_t most_steps);
  /// Collective. Now and then, warns of boundary data, a source or a grid that do not suit the
  /// flow.
  void look_for_trouble(double until);
  [[nodiscard]] Verdict agree(const Attempt& attempt, Requests requests);
  void accept(const Steps& steps, const Attempt& attempt, const Verdict& verdict);
  [[nodiscard]] bool effects_vary() const { return !equations_->exchange().varying.empty(); }
  /// In two dimensions the flux through the sides comes summed over the ranks.
  [[nodiscard]] bool owns_end(std::size_t side) const {
    return domain_.grid().is_planar() ? domain_.comm().is_root()
                                      : domain_.patch().has_boundary(side);
  }

  Settings settings_;
  Console& console_;
  Timings& timings_;
  std::unique_ptr<Equations> equations_;
  Domain domain_;
  Diagnosis diagnosis_;
  FrontWatch fronts_;
  /// Its counts, and its transport through the ends, are this rank's share.
  Ledger local_;
  Oscillation oscillation_;
  BoundaryData boundary_;
  StepSize size_;
  std::unique_ptr<Integrator> integrator_;
  std::int64_t next_look_ = 0;
  std::int64_t last_look_at_waves_ = 0;
  /// Up to this step we go one at a time, to find the one among several that failed.
  std::int64_t careful_until_ = 0;
};

}  // namespace catmood
