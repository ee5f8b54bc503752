#include <cmath>
#include <cstddef>
#include <utility>

#include "exact/piecewise_constant.hpp"
#include "exact/xin_jin/xin_jin_green.hpp"

namespace catmood {
namespace {

constexpr double negligible_atom = 1e-15;
constexpr double max_periodic_images = 1e5;  // each value sums over all of them

// The data, continued periodically or by their end values, convolved with the Green's function.
class Convolution {
 public:
  Convolution(const ExactProblem& problem, double a, PiecewiseConstant data)
      : green_(a, problem.epsilon, problem.time),
        data_(std::move(data)),
        periodic_(problem.ends == ExactProblem::Ends::periodic),
        x_min_(problem.x_min),
        x_max_(problem.x_max),
        time_(problem.time),
        drift_(a * problem.time) {
    for (auto& value : data_.values) value = {(value[0] + value[1]) / 2, (value[0] - value[1]) / 2};
  }

  [[nodiscard]] bool applies() const {
    if (periodic_) return green_.upper() - green_.lower() <= max_periodic_images * length();
    if (data_.jumps.empty()) return true;
    const double left = green_.left_atom() > negligible_atom ? -time_ : drift_ + green_.lower();
    const double right = green_.right_atom() > negligible_atom ? time_ : drift_ + green_.upper();
    return data_.jumps.front() + left >= x_min_ && data_.jumps.back() + right <= x_max_;
  }

  void operator()(double x, std::span<double> state) const {
    auto [right, left] = density_part(x - drift_);
    right += green_.right_atom() * data_at(x - time_)[0];
    left += green_.left_atom() * data_at(x + time_)[1];
    state[0] = right + left;
    state[1] = right - left;
  }

 private:
  [[nodiscard]] double length() const { return x_max_ - x_min_; }

  // Where the periodic image that holds x lies, relative to the domain.
  [[nodiscard]] double image_shift(double x) const {
    return periodic_ ? length() * std::floor((x - x_min_) / length()) : 0;
  }

  [[nodiscard]] const PiecewiseConstant::CellState& data_at(double x) const {
    return data_.values[data_.piece_at(x - image_shift(x))];
  }

  // Walks from left to right over the pieces that the window covers.
  [[nodiscard]] std::pair<double, double> density_part(double centre) const {
    centre -= image_shift(centre - green_.upper());
    std::size_t piece = data_.piece_at(centre - green_.upper());
    XinJinGreen::Matrix remaining = green_.total();
    double right = 0;
    double left = 0;
    for (int image = 0;;) {
      const bool is_last = piece == data_.jumps.size();
      const double offset = centre - image * length() - (is_last ? x_max_ : data_.jumps[piece]);
      const bool is_final = offset < green_.lower() || (is_last && !periodic_);
      const auto beyond = is_final ? XinJinGreen::Matrix{} : green_.cumulative(offset);
      const auto& value = data_.values[piece];
      right += (remaining[0] - beyond[0]) * value[0] + (remaining[1] - beyond[1]) * value[1];
      left += (remaining[2] - beyond[2]) * value[0] + (remaining[3] - beyond[3]) * value[1];
      if (is_final) return {right, left};
      remaining = beyond;
      piece = is_last ? 0 : piece + 1;
      if (is_last) ++image;
    }
  }

  XinJinGreen green_;
  PiecewiseConstant data_;  // the right-moving and left-moving parts
  bool periodic_;
  double x_min_, x_max_, time_, drift_;
};

}  // namespace

std::optional<ExactSolution> find_xin_jin_jumps(const ExactProblem& problem, double a) {
  if (std::abs(a) > 1) return std::nullopt;
  auto data = recognise_pieces(problem, 2);
  if (!data) return std::nullopt;
  const char* description = "Green's function solution of linear Xin-Jin";
  if (problem.time == 0) return ExactSolution{description, std::move(data->pointwise)};
  Convolution convolution(problem, a, std::move(data->essential));
  if (!convolution.applies()) return std::nullopt;
  return ExactSolution{description, std::move(convolution)};
}

}  // namespace catmood
