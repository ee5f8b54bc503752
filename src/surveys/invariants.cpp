#include "surveys/invariants.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <random>

#include "numerics/elimination.hpp"

namespace catmood {
namespace {

using Vectors = std::vector<std::vector<double>>;

/// Draws states and places of all magnitudes. They need not be admissible: an identity between the
/// rows of R holds in any state.
class RandomStates {
 public:
  explicit RandomStates(const Settings& settings)
      : state(settings.model.type.fields.size()),
        settings_(settings),
        places_(1 + 2 * settings.model.type.coefficients.size(), 1, 0) {}

  void draw() {
    decades_ = std::array{0.5, 2.0, 6.0, 12.0}[engine_() % 4];
    const bool positive = engine_() % 2 == 0;
    for (double& value : state) value = (positive || engine_() % 4 > 0 ? 1 : -1) * magnitude();
    const Fields places = places_.view();
    places[0][0] = settings_.grid.x_min + uniform() * settings_.grid.length();
    const auto& coefficients = settings_.model.type.coefficients;
    for (std::size_t k = 0; k < coefficients.size(); ++k) {
      places[1 + k][0] = magnitude();
      places[1 + coefficients.size() + k][0] = magnitude();
    }
    at = {places, magnitude()};
  }
  double magnitude() { return std::pow(10, decades_ * (2 * uniform() - 1)); }

  std::vector<double> state;
  Where at;

 private:
  /// The distributions of the standard library differ between its versions.
  double uniform() { return static_cast<double>(engine_()) * 0x1p-32; }

  const Settings& settings_;
  FieldArrays places_;
  std::mt19937 engine_{1};  // NOLINT(cert-msc32-c,cert-msc51-cpp): the same in every run
  double decades_ = 0;
};

/// Appends the values that term(random, values) sets at many random states, unless they are near
/// the limits of a double.
template <class Term>
void sample(const Settings& settings, std::size_t size, Term term, Vectors& samples) {
  RandomStates random(settings);
  std::vector<double> values(size);
  const auto is_sound = [](double value) {
    return value == 0 || (std::abs(value) > 1e-100 && std::abs(value) < 1e100);
  };
  for (std::size_t tries = 0, found = 0; tries < 4096 && found < 256 + 2 * size; ++tries) {
    random.draw();
    term(random, values);
    if (!std::ranges::all_of(values, is_sound)) continue;
    samples.push_back(values);
    ++found;
  }
}

/// A weight that is a simple fraction but for rounding, as that fraction.
double tidied(double weight) {
  for (int denominator = 1; denominator <= 12 && std::abs(weight) < 100; ++denominator) {
    const double fraction = std::round(weight * denominator) / denominator;
    if (std::abs(weight - fraction) <= 1e-12 * std::abs(weight)) return fraction;
  }
  return weight;
}

/// The geometric mean of each row, or 1.
std::vector<double> typical_sizes(const Vectors& samples, std::size_t rows) {
  std::vector<double> sizes(rows);
  for (std::size_t i = 0; i < rows; ++i) {
    double sum = 0;
    double count = 0;
    for (const auto& values : samples) {
      if (values[i] == 0) continue;
      sum += std::log(std::abs(values[i]));
      ++count;
    }
    sizes[i] = std::exp(sum / std::max(count, 1.0));
  }
  return sizes;
}

/// A basis of the weights whose sum vanishes in every sample.
std::vector<Exchange::Invariant> null_space(const Vectors& samples, std::size_t rows) {
  if (samples.size() < 2 * rows) return {};
  // The columns after the samples keep track of what each row has been made of.
  Elimination matrix(rows, samples.size() + rows, 1e-10);
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t j = 0; j < samples.size(); ++j) matrix.set(i, j, samples[j][i]);
    matrix.set(i, samples.size() + i, 1);
  }
  const std::vector<double> sizes = typical_sizes(samples, rows);
  std::vector<std::size_t> open(rows);
  std::iota(open.begin(), open.end(), 0);
  for (;;) {
    // The entry that stands out most from the rounding errors of its column.
    double best = 0;
    std::array<std::size_t, 2> pivot{};
    for (std::size_t j = 0; j < samples.size(); ++j) {
      double column = 0;
      for (const std::size_t i : open) column += matrix.terms(i, j) / sizes[i];
      for (const std::size_t i : open) {
        if (const double share = std::abs(matrix(i, j)) / sizes[i] / column; share > best) {
          best = share;
          pivot = {i, j};
        }
      }
    }
    if (best == 0) break;
    std::erase(open, pivot[0]);
    for (const std::size_t i : open) matrix.eliminate(i, pivot[0], pivot[1]);
  }
  std::vector<Exchange::Invariant> invariants;
  for (const std::size_t i : open) {
    invariants.push_back({i, {}});
    for (std::size_t k = 0; k < rows; ++k)
      invariants.back().weights.push_back(tidied(matrix(i, samples.size() + k)));
  }
  return invariants;
}

std::string sum_text(const ModelType& type, std::span<const double> weights) {
  std::string text;
  for (std::size_t f = 0; f < weights.size(); ++f) {
    if (weights[f] == 0) continue;
    if (!text.empty()) text += weights[f] > 0 ? "+" : "-";
    if (std::abs(weights[f]) != 1) text += fmt::format("{:.4g}*", std::abs(weights[f]));
    text += type.fields[f];
  }
  return text;
}

}  // namespace

std::vector<Exchange::Invariant> invariants_of_source(const Settings& settings,
                                                      const Equations& equations) {
  const std::size_t relaxed = settings.model.type.relaxed;
  Vectors samples;
  sample(
      settings, relaxed,
      [&](RandomStates& random, std::span<double> R) {
        equations.relaxation(random.state, random.at, R);
      },
      samples);
  return null_space(samples, relaxed);
}

std::vector<ConservedSum> conserved_sums(const Settings& settings, const Equations& equations) {
  const ModelType& type = settings.model.type;
  const std::size_t tracked = type.tracked();
  std::vector<double> slopes(type.fields.size());
  std::vector<double> values(type.fields.size());
  Vectors samples;
  if (tracked > type.conserved()) {
    sample(
        settings, tracked,
        [&](RandomStates& random, std::span<double> R) {
          equations.relaxation(random.state, random.at, R.last(type.relaxed));
        },
        samples);
  }
  if (type.has_product) {
    sample(
        settings, tracked,
        [&](RandomStates& random, std::span<double> product) {
          for (double& slope : slopes) slope = random.magnitude();
          equations.product(random.state, slopes, random.at, values);
          std::copy_n(values.begin(), tracked, product.begin());
        },
        samples);
  }
  samples.resize(samples.size() + 2 * tracked, std::vector<double>(tracked));
  for (std::size_t f = 0; f < tracked; ++f)
    samples[samples.size() - 1 - f][f] = settings.model.drives(f) ? 1 : 0;

  std::vector<ConservedSum> sums;
  for (auto& [row, weights] : null_space(samples, tracked)) {
    const double first = *std::ranges::find_if(weights, [](double weight) { return weight != 0; });
    for (double& weight : weights) weight = tidied(weight / first);
    // A lone relaxed field is no such sum: its R may be zero in the samples, but not in the run.
    if (row < type.conserved() || std::ranges::count(weights, 0) + 1 < std::ssize(weights))
      sums.push_back({sum_text(type, weights), weights});
  }
  return sums;
}

}  // namespace catmood
