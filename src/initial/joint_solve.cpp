#include "initial/joint_solve.hpp"

#include <algorithm>
#include <cmath>
#include <random>
#include <utility>

#include "numerics/linear_algebra.hpp"

namespace catmood {
namespace {

using Values = std::vector<double>;

constexpr int most_random_guesses = 4000;
constexpr int most_starts = 24;
constexpr int most_newton_steps = 200;
constexpr int most_halvings = 50;
/// Misfits, as parts of what the fields contribute to a quantity.
constexpr double exact_misfit = 2e-16;
constexpr double tolerated_misfit = 1e-12;

class JointSolve {
 public:
  JointSolve(const Equations& equations, std::span<const Demand> demands, Where at,
             const std::function<bool(std::span<double>)>& complete)
      : equations_(equations), demands_(demands), at_(at), complete_(complete) {}

  /// Whether Newton's method gets from that guess to a solution, which it leaves there.
  bool start_from(Values& state) {
    Values misfits;
    if (starts_ == most_starts || !evaluate(state, misfits)) return false;
    ++starts_;
    double misfit = linearise(state, misfits);
    for (int iteration = 0; iteration < most_newton_steps && misfit > exact_misfit; ++iteration) {
      if (!take_step(state, misfits)) break;
      const double before = std::exchange(misfit, linearise(state, misfits));
      if (misfit <= tolerated_misfit && misfit > before / 2) break;
    }
    return misfit <= tolerated_misfit && !rests_on_edge(state, misfits);
  }

 private:
  /// False unless the state is admissible, and has finite quantities.
  bool evaluate(Values& state, Values& misfits) const {
    if (!complete_(state) || !equations_.valid(state, at_)) return false;
    misfits.clear();
    for (const Demand& demand : demands_)
      misfits.push_back(equations_.quantity(demand.quantity, state, at_) - demand.value);
    return all_finite(misfits);
  }

  /// How the whole state changes with one field.
  [[nodiscard]] Values direction_of(std::size_t field, const Values& state) const {
    const double nudge = 1e-7 * (state[field] != 0 ? std::abs(state[field]) : max_norm(state));
    Values direction = state;
    direction[field] += nudge;
    if (nudge == 0 || !complete_(direction)) direction = state;
    for (std::size_t f = 0; f < state.size(); ++f)
      direction[f] = direction[f] == state[f] ? 0 : (direction[f] - state[f]) / nudge;
    direction[field] = 1;
    return direction;
  }

  /// Sets the Jacobian, and returns the largest relative misfit.
  double linearise(const Values& state, const Values& misfits) {
    Values sizes;
    for (const Demand& demand : demands_) sizes.push_back(std::abs(demand.value));
    jacobian_.clear();
    for (const Demand& varied : demands_) {
      const Values direction = direction_of(varied.field, state);
      for (std::size_t i = 0; i < demands_.size(); ++i) {
        jacobian_.push_back(equations_.quantity_slope(demands_[i].quantity, state, at_, direction));
        const double contribution = std::abs(jacobian_.back() * state[varied.field]);
        if (std::isfinite(contribution)) sizes[i] += contribution;
      }
    }
    double largest = 0;
    for (std::size_t i = 0; i < misfits.size(); ++i) {
      if (misfits[i] != 0) largest = std::max(largest, std::abs(misfits[i]) / sizes[i]);
    }
    return largest;
  }

  /// Halves the step until it ends in an admissible state, from which the next would be shorter.
  bool take_step(Values& state, Values& misfits) const {
    Values step = misfits;
    if (!solve_dense(jacobian_, step)) return false;
    const double least_size = 1e-3 * max_norm(state);
    const auto length = [&](const Values& change) {
      double longest = 0;
      for (std::size_t i = 0; i < change.size(); ++i) {
        const double size = std::abs(state[demands_[i].field]) + std::abs(step[i]) + least_size;
        if (change[i] != 0) longest = std::max(longest, std::abs(change[i]) / size);
      }
      return longest;
    };
    Values next_misfits;
    for (int halvings = 0; halvings < most_halvings; ++halvings) {
      Values next = state;
      for (std::size_t i = 0; i < step.size(); ++i) {
        double& field = next[demands_[i].field];
        const double before = std::exchange(field, field - std::ldexp(step[i], -halvings));
        // What is left of a field that should vanish is rounding.
        if (demands_[i].value == 0 && std::abs(field) < 1e-12 * std::abs(before)) field = 0;
      }
      if (!evaluate(next, next_misfits)) continue;
      Values next_step = next_misfits;
      const bool is_nearer = solve_dense(jacobian_, next_step) && length(next_step) < length(step);
      if (!is_nearer && length(step) > 1e-9) continue;
      state = next;
      misfits = next_misfits;
      return true;
    }
    return false;
  }

  /// Whether the state only seems to meet a demand that no admissible one does, such as a pressure
  /// of zero, by lying within rounding of the edge of the admissible states.
  [[nodiscard]] bool rests_on_edge(const Values& state, const Values& misfits) const {
    for (std::size_t i = 0; i < misfits.size(); ++i) {
      if (std::abs(misfits[i]) <= 0.1 * std::abs(demands_[i].value)) continue;
      for (const double factor : {1 - 1e-10, 1 + 1e-10}) {
        Values beside = state;
        beside[demands_[i].field] *= factor;
        if (!equations_.valid(beside, at_)) return true;
      }
    }
    return false;
  }

  const Equations& equations_;
  std::span<const Demand> demands_;
  Where at_;
  const std::function<bool(std::span<double>)>& complete_;
  /// Column by column.
  Values jacobian_;
  int starts_ = 0;
};

/// 0, or a number of either sign within that many decades of `size`.
double random_guess(std::minstd_rand& random, double size, double decades) {
  const auto uniform = [&] { return static_cast<double>(random()) / std::minstd_rand::max(); };
  const double kind = uniform();
  if (kind < 0.2) return 0;
  return (kind < 0.35 ? -size : size) * std::pow(10.0, decades * (2 * uniform() - 1));
}

}  // namespace

bool solve_jointly(const Equations& equations, std::span<const Demand> demands, Where at,
                   const std::function<bool(std::span<double>)>& complete,
                   std::span<double> state) {
  JointSolve solve(equations, demands, at, complete);
  const auto succeeds_from = [&](Values guess) {
    if (!solve.start_from(guess)) return false;
    std::ranges::copy(guess, state.begin());
    return true;
  };
  // First guesses: each field equals its quantity; then one of them is far larger, as an energy is.
  Values alike(state.begin(), state.end());
  for (const Demand& demand : demands) alike[demand.field] = demand.value;
  if (succeeds_from(alike)) return true;
  const double size = max_norm(alike) > 0 ? max_norm(alike) : 1;
  for (const double weight : {4.0, 1e3, 1e9}) {
    for (std::size_t heavy = demands.size(); heavy-- > 0;) {
      Values guess = alike;
      guess[demands[heavy].field] = weight * size;
      if (succeeds_from(guess)) return true;
    }
  }
  // Then any sign and size, ever further from the data and from 1.
  std::minstd_rand random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): each cell must draw the same
  for (int attempt = 0; attempt < most_random_guesses; ++attempt) {
    const double centre = attempt % 2 == 0 ? size : 1;
    const double decades = 1 + 24.0 * attempt / most_random_guesses;
    Values guess = alike;
    for (const Demand& demand : demands)
      guess[demand.field] = random_guess(random, centre, decades);
    if (succeeds_from(guess)) return true;
  }
  return false;
}

}  // namespace catmood
