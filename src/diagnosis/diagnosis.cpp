#include "diagnosis/diagnosis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "diagnosis/wave_check.hpp"
#include "models/names.hpp"
#include "numerics/linear_algebra.hpp"
#include "surveys/samples.hpp"

namespace catmood {
namespace {

using StateView = std::span<const double>;

/// For the tests that cost a cell as much as several steps.
Index sampling_stride(const Domain& domain) { return 1 + domain.patch().cells / 256; }

bool differ(double a, double b) { return std::abs(a - b) > 1e-9 * (std::abs(a) + std::abs(b)); }

/// Remedies for oscillations, among those that the run does not use already.
std::string gentler_methods(const MethodSettings& method) {
  if (method.scheme != Scheme::cat2_ua) return "-scheme cat2-ua, or a lower -cfl";
  return method.mood == Mood::sharp ? "-scheme first-order, to tell" : "-mood sharp";
}

/// R and its Jacobian in one cell.
class LocalSource {
 public:
  LocalSource(const ModelType& type, const Equations& equations)
      : values(type.relaxed),
        equations_(equations),
        fields_(type.fields.size()),
        conserved_(type.conserved()),
        rows_(type.relaxed * fields_) {}

  void evaluate(StateView state, Where at) {
    equations_.relaxation(state, at, values);
    equations_.relaxation_jacobian(state, at, rows_);
  }
  /// ∂Rᵢ/∂rⱼ
  [[nodiscard]] double slope(std::size_t i, std::size_t j) const {
    return rows_[i * fields_ + conserved_ + j];
  }
  [[nodiscard]] bool has_slopes_of(const LocalSource& other) const {
    return has_slopes([&](std::size_t i, std::size_t j) { return other.slope(i, j); });
  }
  [[nodiscard]] bool has_one_rate() const {
    return has_slopes([&](std::size_t i, std::size_t j) { return i == j ? slope(0, 0) : 0; });
  }

  std::vector<double> values;

 private:
  template <class Wanted>
  [[nodiscard]] bool has_slopes(Wanted wanted) const {
    for (std::size_t i = 0; i < values.size(); ++i) {
      for (std::size_t j = 0; j < values.size(); ++j) {
        if (differ(slope(i, j), wanted(i, j))) return false;
      }
    }
    return true;
  }

  const Equations& equations_;
  std::size_t fields_;
  std::size_t conserved_;
  std::vector<double> rows_;
};

}  // namespace

template <class Test>
std::string Diagnosis::first_cell_where(Test test, Index stride) const {
  std::vector<double> state(domain_.fields());
  std::string found;
  for (Index cell = 0; cell < domain_.patch().cells && found.empty(); cell += stride) {
    domain_.get(cell, state);
    if (test(cell, state))
      found =
          fmt::format("x = {:.9g} ({})", domain_.x(cell), state_text(settings_.model.type, state));
  }
  return first_text(domain_.comm(), found);
}

void Diagnosis::check_model_claims() const {
  const ModelType& type = settings_.model.type;
  LocalSource here(type, equations_);
  LocalSource there(type, equations_);
  std::vector<double> other(type.fields.size());
  const auto refute = [&](const char* claim, std::size_t first_moved, auto contradicts) {
    const auto test = [&](Index cell, StateView state) {
      for (std::size_t f = 0; f < other.size(); ++f) {
        other[f] = f < first_moved ? state[f]
                                   : state[f] * (1.03 + 0.01 * static_cast<double>(f)) +
                                         (state[f] == 0 ? 1e-3 : 0);
      }
      return contradicts(state, domain_.where(cell));
    };
    const std::string place = first_cell_where(test, sampling_stride(domain_));
    if (!place.empty()) {
      throw InputError(fmt::format(
          "model {} declares `{}`, which is not true at {}.\n{}", type.name, claim, place,
          std::string_view(claim) == "rate" ? "`rate` and `equilibrium` may depend on the "
                                              "conserved fields alone. Otherwise give `relaxation`."
                                            : "Remove that line from the model."));
    }
  };
  if (type.constant_speeds) {
    refute("constant_speeds", 0, [&](StateView state, Where at) {
      return differ(equations_.speed(state, at), equations_.speed(other, at));
    });
  }
  if (type.affine) {
    refute(type.has_rate ? "rate" : "affine", type.conserved(), [&](StateView state, Where at) {
      here.evaluate(state, at);
      there.evaluate(other, at);
      return !here.has_slopes_of(there) || (type.has_rate && !here.has_one_rate());
    });
  }
}

void Diagnosis::check_products() const {
  const ModelType& type = settings_.model.type;
  if (!type.has_product) return;
  const std::size_t fields = type.fields.size();
  std::vector<double> slopes(fields);
  std::vector<double> values(fields);
  std::size_t culprit = 0;
  // A product of all slopes must be the sum of those of each, whatever their signs.
  const auto is_not_linear = [&](Index cell, StateView state) {
    const auto slope = [&](std::size_t f) { return std::sin(static_cast<double>(7 * f + 4)); };
    for (std::size_t f = 0; f < fields; ++f) slopes[f] = -2 * slope(f);
    std::vector<double> defects(fields);
    std::vector<double> sizes(fields);
    equations_.product(state, slopes, domain_.where(cell), defects);
    for (std::size_t f = 0; f < fields; ++f) {
      std::ranges::fill(slopes, 0);
      slopes[f] = slope(f);
      equations_.product(state, slopes, domain_.where(cell), values);
      for (std::size_t row = 0; row < fields; ++row) {
        defects[row] += 2 * values[row];
        sizes[row] += std::abs(values[row]);
      }
    }
    for (culprit = 0; culprit < fields; ++culprit) {
      if (std::abs(defects[culprit]) > 1e-6 * sizes[culprit]) return true;
    }
    return false;
  };
  const std::string place = first_cell_where(is_not_linear, sampling_stride(domain_));
  if (place.empty()) return;
  const auto field = domain_.comm().reduced(static_cast<std::int64_t>(culprit), MPI_MIN);
  throw InputError(fmt::format(
      "model {}: the `product` of {} is not linear in the slopes, at {}.\nEach term needs one "
      "factor of Ux. One without it belongs in `source`.",
      type.name, type.fields[static_cast<std::size_t>(field)], place));
}

void Diagnosis::warn_about_waves(Console& console) const {
  const WaveFaults faults = check_waves(domain_, equations_, settings_.model.type);
  if (!faults.not_hyperbolic.empty()) {
    console.warn("hyperbolic",
                 faults.not_hyperbolic +
                     "\nShort waves grow without bound there, so finer grids will not "
                     "converge. Change the data or the model.");
  }
  if (!faults.speeds_too_slow.empty()) {
    console.warn("speeds", faults.speeds_too_slow +
                               "\nThe step may be unstable, and shocks wrong. Widen `speeds`.");
  }
}

std::string Diagnosis::subcharacteristic_violation() const {
  return first_cell_where([&](Index cell, StateView state) {
    return domain_.stiffness(cell).w > 0 &&
           !equations_.subcharacteristic(state, domain_.where(cell));
  });
}

std::string Diagnosis::unrealizable_cell() const {
  if (settings_.model.type.unrealizable.empty()) return {};
  return first_cell_where([&](Index cell, StateView state) {
    return !equations_.realizable(state, domain_.where(cell));
  });
}

/// Whether the source alone has no solution over the step, in the cell that failed.
bool Diagnosis::source_runs_away(const Attempt& attempt, double dt) const {
  const std::vector<double> no_change(domain_.fields());
  std::vector<double> end(domain_.fields());
  const auto runs_away = [&](Index cell, StateView state) {
    return attempt.report.invalid_cell == cell &&
           equations_.growth_rate(state, domain_.where(cell)) > 0 &&
           !equations_.follow({state, no_change, domain_.stiffness(cell), dt, domain_.where(cell)},
                              end);
  };
  return !first_cell_where(runs_away).empty();
}

std::string Diagnosis::stiff_and_unrelaxed(double dt) const {
  if (settings_.method.scheme != Scheme::cat2_trap) return {};
  LocalSource source(settings_.model.type, equations_);
  return first_cell_where([&](Index cell, StateView state) {
    source.evaluate(state, domain_.where(cell));
    const auto [e, w] = domain_.stiffness(cell);
    const double size =
        std::abs(std::ranges::max(state, {}, [](double value) { return std::abs(value); }));
    for (std::size_t i = 0; i < source.values.size(); ++i) {
      const double rate = std::abs(source.slope(i, i));
      if (dt * w * rate > 10 * e && std::abs(source.values[i]) > 1e-3 * rate * size) return true;
    }
    return false;
  });
}

/// Where ∂R/∂r has more neutral modes than ties and empty rows explain, and the step is so stiff
/// that they drown in its rounding errors.
std::string Diagnosis::singular_source(double dt) const {
  const ModelType& type = settings_.model.type;
  if (type.relaxed < 2 || type.has_rate) return {};
  LocalSource source(type, equations_);
  const std::vector<std::size_t>& rates = equations_.exchange().rates;
  Eigensystem modes(type.relaxed);
  std::vector<double> jacobian(type.relaxed * type.relaxed);
  const auto is_singular = [&](Index cell, StateView state) {
    source.evaluate(state, domain_.where(cell));
    for (std::size_t i = 0; i < jacobian.size(); ++i)
      jacobian[i] = source.slope(i / type.relaxed, i % type.relaxed);
    modes.find(jacobian);
    const auto is_empty = [&](std::size_t row) {
      return std::ranges::count(std::span(jacobian).subspan(row * type.relaxed, type.relaxed), 0) ==
             static_cast<std::ptrdiff_t>(type.relaxed);
    };
    const auto regular = std::ranges::count_if(
        modes.values(), [&](auto value) { return std::abs(value) > 1e-15 * modes.radius(); });
    return dt * modes.radius() > 1e5 * domain_.epsilon(cell) &&
           regular + std::ranges::count_if(rates, is_empty) < std::ssize(rates);
  };
  return first_cell_where(is_singular, 1 + domain_.patch().cells / affordable(32, type.relaxed));
}

/// Where the Jacobian of a fast rate hides the effects of a slow one, which it has to tell.
std::string Diagnosis::blurred_effects(double dt) const {
  const Exchange& exchange = equations_.exchange();
  if (exchange.varying.empty() || exchange.rates.size() < 2 || settings_.model.type.has_effects)
    return {};
  const auto is_blurred = [&](Index cell, StateView state) {
    const auto [slowest, fastest] = equations_.relaxation_rates(state, domain_.where(cell));
    return fastest > 1e5 * slowest && dt * slowest > 1e-3 * domain_.epsilon(cell);
  };
  return first_cell_where(is_blurred, sampling_stride(domain_));
}

void Diagnosis::warn_about_method(double dt, Console& console) const {
  if (const std::string place = blurred_effects(dt); !place.empty()) {
    console.warn("effects",
                 fmt::format("the rates of the relaxation differ by more than 1e5, as at {}, and "
                             "their effects depend on the state.\nThe run may crawl or fail. Give "
                             "the model `effects`, or bring its rates closer together.",
                             place));
  }
  if (const std::string place = singular_source(dt); !place.empty()) {
    console.warn(
        "singular",
        fmt::format("the relaxation has a neutral mode that catmood cannot separate, as at "
                    "{}.\nAt this -epsilon rounding errors may spoil it. Compare with a "
                    "larger one.",
                    place));
  }
  if (settings_.time.cfl > 1) {
    console.warn(
        "cfl",
        fmt::format(
            "-cfl {} is above 1, where the schemes can be unstable. Use a CFL number of 1 or less.",
            settings_.time.cfl));
  }
  if (const std::string place = stiff_and_unrelaxed(dt); !place.empty()) {
    console.warn("trap", fmt::format("cat2-trap does not relax stiff data that are out of "
                                     "equilibrium, as at {}.\nUse -scheme cat2-ua.",
                                     place));
  }
}

void Diagnosis::warn_about_source(double dt, Console& console) const {
  if (settings_.model.type.sourced.empty()) return;
  const std::string place = first_cell_where(
      [&](Index cell, StateView state) {
        return dt * equations_.source_rate(state, domain_.where(cell)) > 1;
      },
      sampling_stride(domain_));
  if (place.empty()) return;
  console.warn(
      "source",
      fmt::format("at t = {:.6g} the model's `source` is too fast for the step, at {}, so the "
                  "result may be wrong.\n"
                  "Use more cells or a lower -cfl, or move the stiff part into `relaxation`.",
                  domain_.patch().time, place));
}

void Diagnosis::warn_about_film(Console& console) const {
  const ModelType& type = settings_.model.type;
  const auto parameter = std::ranges::find(type.parameters, "film", &ModelType::Parameter::name);
  if (!type.dries || parameter == type.parameters.end()) return;
  const double film =
      settings_.model.parameters[static_cast<std::size_t>(parameter - type.parameters.begin())];
  const double deepest = domain_.comm().reduced(std::ranges::max(domain_.field(0)), MPI_MAX);
  if (!(deepest > 0 && deepest < 1e6 * film && parameter->value == film)) return;
  console.warn("film",
               fmt::format("{} is at most {:.3g}, so the film of {:.3g}, in which nothing flows, "
                           "may affect the result.\nIn these units use -model_film {:.0e}.",
                           type.fields[0], deepest, film, 1e-10 * deepest));
}

bool Diagnosis::warn_about_state(double time, Console& console) const {
  const std::string place = subcharacteristic_violation();
  if (!place.empty()) {
    console.warn(
        "subcharacteristic",
        fmt::format("the subcharacteristic condition is violated at t = {:.6g}, {}.\nThe problem "
                    "itself is then unstable as epsilon goes to 0: change the data or the -model_* "
                    "parameters.\nModel {}: {}.",
                    time, place, settings_.model.type.name, settings_.model.type.description));
  }
  return !place.empty();
}

std::string Diagnosis::likely_cause(const Attempt& attempt, double dt) const {
  const std::string diverged =
      first_text(domain_.comm(), attempt.snes_failure != nullptr ? attempt.snes_failure : "");
  const bool violated = !subcharacteristic_violation().empty();
  const bool unrelaxed = !stiff_and_unrelaxed(dt).empty();
  const bool unrealizable = !unrealizable_start_.empty() && !unrealizable_cell().empty();
  const bool runs_away = source_runs_away(attempt, dt);
  const bool negative_rate =
      settings_.model.type.has_rate &&
      !first_cell_where([&](Index cell, StateView state) {
         return !(equations_.relaxation_rates(state, domain_.where(cell)).fastest >= 0);
       }).empty();
  const WaveFaults waves = check_waves(domain_, equations_, settings_.model.type);
  const bool singular = !singular_source(dt).empty();
  if (negative_rate)
    return "the model's `rate` is negative. A source that grows needs `relaxation`.";
  if (settings_.time.cfl > 1)
    return fmt::format("-cfl {} is above the stability limit of 1. Lower it.", settings_.time.cfl);
  // First, since its oscillations can break the subcharacteristic condition of sound data.
  if (unrelaxed)
    return "cat2-trap does not relax stiff data that are out of equilibrium. Use -scheme cat2-ua.";
  if (runs_away)
    return "the source grows without bound there, so the equations have no solution beyond this "
           "time. Change the data, the parameters or -epsilon.";
  if (unrealizable) {
    return fmt::format("the initial data are not physical at {}: {}. Change the data.",
                       unrealizable_start_, settings_.model.type.unrealizable);
  }
  if (violated && started_stable_)
    return "the solution has broken the subcharacteristic condition, perhaps by oscillating. Try " +
           gentler_methods(settings_.method) + ".";
  if (violated)
    return "the subcharacteristic condition is violated, so the problem itself is unstable. Change "
           "the data or the parameters.";
  if (!waves.not_hyperbolic.empty()) return waves.not_hyperbolic + " Change the data or the model.";
  if (!waves.speeds_too_slow.empty()) return waves.speeds_too_slow + " Widen them.";
  if (singular)
    return "the Jacobian of the relaxation is singular, so that this -epsilon leaves the relaxed "
           "fields undetermined. Use a larger one.";
  if (!diverged.empty())
    return fmt::format("SNES diverged on the source ({}). Check the SNES options, or lower -cfl.",
                       diverged);
  if (settings_.method.mood == Mood::off && facts_of(settings_.method.scheme).has_mood)
    return "-mood off has let oscillations grow. Use -mood sharp.";
  if (settings_.model.type.has_product && settings_.model.forcing.empty())
    return "at a strong jump the products drive the state out of the admissible ones, however "
           "short "
           "the step. Spread the jump over a few cells, or use a form with fewer products.";
  if (!settings_.model.forcing.empty() || !settings_.model.type.sourced.empty())
    return "the source or the forcing drives the state out of the admissible ones, or too fast for "
           "the step. Check them, or lower -cfl.";
  return "the state is at the edge of the admissible ones (a vacuum, say), or too large for a "
         "double. Lower -cfl, or check the data.";
}

std::string Diagnosis::explain_failure(const Attempt& attempt, double time, std::int64_t step,
                                       double dt, const std::string& retries) const {
  const std::string place = first_cell_where(
      [&](Index cell, StateView /*state*/) { return attempt.report.invalid_cell == cell; });
  return fmt::format(
      "step {} from t = {:.9g} finds no admissible state, {}.\nIt fails at {}.\nLikely cause: {}",
      step + 1, time, retries, place, likely_cause(attempt, dt));
}

}  // namespace catmood
