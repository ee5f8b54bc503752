#include <algorithm>
#include <cmath>

#include "diagnosis/diagnosis.hpp"
#include "surveys/samples.hpp"

namespace catmood {
namespace {

bool nearly_equal(double a, double b) {
  return !(std::abs(a - b) > 1e-9 * (std::abs(a) + std::abs(b)));
}

/// The state with each field from `first` on changed by a few percent.
std::vector<double> perturbed(std::span<const double> state, std::size_t first) {
  std::vector other(state.begin(), state.end());
  for (std::size_t f = first; f < other.size(); ++f)
    other[f] = state[f] * (1.03 + 0.01 * static_cast<double>(f)) + (state[f] == 0 ? 1e-3 : 0);
  return other;
}

bool is_multiple_of_identity(std::span<const double> matrix, std::size_t size) {
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    if (!nearly_equal(matrix[i], i % (size + 1) == 0 ? matrix[0] : 0)) return false;
  }
  return true;
}

}  // namespace

void Diagnosis::check_model_claims() const {
  const auto refute = [&](const char* claim, const char* remedy, auto contradicts) {
    const std::string place = first_cell_where(contradicts, usual_samples);
    if (place.empty()) return;
    throw InputError(fmt::format("model {} declares `{}`, which is not true at {}.\n{}", type_.name,
                                 claim, place, remedy));
  };
  const auto speed_varies = [&](Index cell, StateView state) {
    const Where at = domain_.where(cell);
    return !nearly_equal(equations_.speed(state, at), equations_.speed(perturbed(state, 0), at));
  };
  const auto jacobian_differs = [&](Index cell, StateView state) {
    const Where at = domain_.where(cell);
    const auto here = relaxed_block(equations_, type_, state, at);
    const auto there = relaxed_block(equations_, type_, perturbed(state, type_.conserved()), at);
    return !std::ranges::equal(here, there, nearly_equal) ||
           (type_.has_rate && !is_multiple_of_identity(here, type_.relaxed));
  };
  const char* const remove = "Remove that line from the model.";
  if (type_.constant_speeds) refute("constant_speeds", remove, speed_varies);
  if (type_.has_rate) {
    refute("rate",
           "`rate` and `equilibrium` may depend on the conserved fields alone. Otherwise give "
           "`relaxation`.",
           jacobian_differs);
  } else if (type_.affine) {
    refute("affine", remove, jacobian_differs);
  }
  if (type_.has_product) check_products();
}

void Diagnosis::check_products() const {
  const std::size_t fields = type_.fields.size();
  std::vector<double> slopes(fields);
  std::vector<double> values(fields);
  std::size_t culprit = 0;
  // The product at all slopes together must be the sum of the products at each slope alone. The
  // factor -2 exposes terms such as |U_x|.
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
  const std::string place = first_cell_where(is_not_linear, usual_samples);
  if (place.empty()) return;
  const auto field = domain_.comm().reduced(static_cast<std::int64_t>(culprit), MPI_MIN);
  throw InputError(fmt::format(
      "model {}: the `product` of {} is not linear in the slopes, at {}.\nEach term needs one "
      "factor of Ux. One without it belongs in `source`.",
      type_.name, type_.fields[static_cast<std::size_t>(field)], place));
}

}  // namespace catmood
