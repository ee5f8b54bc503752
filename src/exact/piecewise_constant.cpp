#include "exact/piecewise_constant.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "exact/bisection.hpp"

namespace catmood {
namespace {

using CellState = PiecewiseConstant::CellState;

constexpr int sample_intervals = 8192;
constexpr std::size_t max_jumps = 128;

// NaN equals NaN here, so that the undefined point of x/|x| is a piece like any other.
bool same(const CellState& first, const CellState& second) {
  return std::ranges::equal(
      first, second, [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); });
}

CellState sample(const ExactProblem& problem, std::size_t fields, double x) {
  CellState value{};
  problem.initial(x, std::span(value).first(fields));
  return value;
}

struct Change {
  double from, to;
  CellState final_value;
};

// Smooth data are turned away here, before any bisection is spent on them.
std::optional<std::vector<Change>> find_changes(const ExactProblem& problem, std::size_t fields) {
  std::vector<Change> changes;
  double from = problem.x_min;
  CellState previous = sample(problem, fields, from);
  for (int i = 1; i <= sample_intervals; ++i) {
    const double to = std::lerp(problem.x_min, problem.x_max, double(i) / sample_intervals);
    const CellState value = sample(problem, fields, to);
    if (!same(value, previous)) changes.push_back({from, to, value});
    if (changes.size() > max_jumps) return std::nullopt;
    from = to;
    previous = value;
  }
  return changes;
}

std::optional<PiecewiseConstant> locate_jumps(const ExactProblem& problem, std::size_t fields) {
  const auto changes = find_changes(problem, fields);
  if (!changes) return std::nullopt;
  PiecewiseConstant pieces{fields, {}, {sample(problem, fields, problem.x_min)}};
  const auto in_last_piece = [&](double x) {
    return same(sample(problem, fields, x), pieces.values.back());
  };
  for (const Change& change : *changes) {
    for (double x = change.from; !same(pieces.values.back(), change.final_value);) {
      if (pieces.jumps.size() == max_jumps) return std::nullopt;
      x = first_failure(x, change.to, in_last_piece);
      pieces.jumps.push_back(x);
      pieces.values.push_back(sample(problem, fields, x));
    }
  }
  return pieces;
}

PiecewiseConstant without_isolated_points(const PiecewiseConstant& pieces, double x_min,
                                          double x_max) {
  const double rounding =
      4 * std::numeric_limits<double>::epsilon() * std::max(std::abs(x_min), std::abs(x_max));
  PiecewiseConstant kept{pieces.fields, {}, {}};
  for (std::size_t i = 0; i < pieces.values.size(); ++i) {
    const double from = i == 0 ? x_min : pieces.jumps[i - 1];
    const double to = i == pieces.jumps.size() ? x_max : pieces.jumps[i];
    if (to - from <= rounding) continue;
    if (!kept.values.empty()) {
      if (same(kept.values.back(), pieces.values[i])) continue;
      kept.jumps.push_back(from);
    }
    kept.values.push_back(pieces.values[i]);
  }
  return kept;
}

bool is_finite(const CellState& value) {
  return std::ranges::all_of(value, [](double field) { return std::isfinite(field); });
}

}  // namespace

std::optional<RecognisedPieces> recognise_pieces(const ExactProblem& problem, std::size_t fields) {
  auto pointwise = locate_jumps(problem, fields);
  if (!pointwise) return std::nullopt;
  auto essential = without_isolated_points(*pointwise, problem.x_min, problem.x_max);
  if (essential.values.empty() || !std::ranges::all_of(essential.values, is_finite)) {
    return std::nullopt;
  }
  return RecognisedPieces{std::move(*pointwise), std::move(essential)};
}

}  // namespace catmood
