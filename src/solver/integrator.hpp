#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>

#include "catmood/stepping/stepper.hpp"

namespace catmood {

/// The steps to take before the next reduction.
struct Steps {
  std::size_t count = 0;
  /// The start of each step, and the end of the last.
  std::array<double, max_steps_at_once + 1> times{};
  std::array<double, max_steps_at_once> dt{};
};

/// What one rank has to tell after an attempt.
struct Attempt {
  StepReport report;
  /// [step][side][conserved field]; NaN for a flux that is not known. In two dimensions the
  /// bottom counts with the left side, and the top with the right.
  std::span<const double> end_fluxes;
  std::int64_t snes_solves = 0;
  /// PETSc's reason, if a nonlinear solve diverged.
  const char* snes_failure = nullptr;
  /// The same on every rank: steps that the integrator rejected by itself, and its wish for the
  /// next.
  std::int64_t rejected_steps = 0;
  double suggested_dt = 0;
};

/// Computes a domain's next state from its current one.
class Integrator {
 public:
  virtual ~Integrator() = default;

  /// Collective. Throws InputError if steps of this size would be meaningless.
  virtual void check_step(double /*dt*/) const {}
  /// Collective. It may take fewer or shorter steps than asked, and then changes `steps` to match.
  /// `retry` counts the attempts at this same single step that left a cell invalid.
  virtual Attempt attempt(Steps& steps, std::int64_t step_number, int retry) = 0;
  [[nodiscard]] virtual int most_retries() const = 0;
  /// Whether that retry gives up accuracy, and so counts as a redone step.
  [[nodiscard]] virtual bool retry_counts(int /*retry*/) const { return true; }
  /// How the retries went about it, for the message when they all fail.
  [[nodiscard]] virtual std::string retry_description() const = 0;
  /// Collective. The run has ended.
  virtual void finish(double /*time*/, std::int64_t /*step_number*/) {}
};

}  // namespace catmood
