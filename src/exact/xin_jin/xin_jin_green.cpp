#include "exact/xin_jin/xin_jin_green.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "exact/bisection.hpp"
#include "exact/xin_jin/scaled_bessel.hpp"

namespace catmood {
namespace {

constexpr std::size_t intervals = 4096;
constexpr double negligible_exponent = 36;  // exp(-36) is rounding
constexpr double equilibrium_age = 1e34;    // the window is then narrower than rounding

// Mass moves at speed +-1 and turns at constant rates. Lengths and times are in units of epsilon,
// and offsets are from x = a time, so that a narrow window loses no digits.
struct Density {
  double a;
  double age;  // time / epsilon

  [[nodiscard]] double rate_to_left() const { return (1 - a) / 2; }
  [[nodiscard]] double rate_to_right() const { return (1 + a) / 2; }
  [[nodiscard]] double time_going_right(double offset) const {
    return std::max(age * (1 + a) + offset, 0.0) / 2;
  }
  [[nodiscard]] double time_going_left(double offset) const {
    return std::max(age * (1 - a) - offset, 0.0) / 2;
  }

  // (sqrt(A) - sqrt(B))^2 for the expected numbers of turns A and B, where A - B = offset / 2.
  [[nodiscard]] double exponent(double offset) const {
    const double sum = std::sqrt(rate_to_left() * time_going_right(offset)) +
                       std::sqrt(rate_to_right() * time_going_left(offset));
    const double difference = sum > 0 ? offset / (2 * sum) : 0;
    return difference * difference;
  }

  [[nodiscard]] double window_end(double light_cone) const {
    const auto matters = [&](double offset) { return exponent(offset) < negligible_exponent; };
    return matters(light_cone) ? light_cone : first_failure(0.0, light_cone, matters);
  }

  XinJinGreen::Matrix operator()(double offset) const {
    const double right = time_going_right(offset);
    const double left = time_going_left(offset);
    const double rates = rate_to_left() * rate_to_right();
    const double z = 2 * std::sqrt(rates * right * left);
    const double weight = std::exp(-exponent(offset)) / 2;
    const double odd_turns = weight * scaled_bessel_i(0, z);
    const double even_turns = weight * rates * scaled_bessel_i(1, z);
    return {even_turns * right, odd_turns * rate_to_right(), odd_turns * rate_to_left(),
            even_turns * left};
  }
};

}  // namespace

XinJinGreen::XinJinGreen(double a, double epsilon, double time) {
  const double age = time / epsilon;
  if (std::abs(age) > equilibrium_age) {
    total_ = {(1 + a) / 2, (1 + a) / 2, (1 - a) / 2, (1 - a) / 2};
    return;
  }
  right_atom_ = std::exp(-(1 - a) / 2 * age);
  left_atom_ = std::exp(-(1 + a) / 2 * age);
  if (age > 0) tabulate(a, epsilon, time);
}

void XinJinGreen::tabulate(double a, double epsilon, double time) {
  const Density density{a, time / epsilon};
  const double from = density.window_end(-(1 + a) * density.age);
  const double to = density.window_end((1 - a) * density.age);
  const double step = (to - from) / intervals;
  lower_ = from * epsilon;
  upper_ = to * epsilon;

  table_.resize(intervals + 1);
  for (std::size_t i = 0; i <= intervals; ++i) {
    table_[i].slope = density(from + double(i) * step);
    for (double& entry : table_[i].slope) entry *= step;
  }
  for (std::size_t i = 0; i < intervals; ++i) {
    const Matrix middle = density(from + (double(i) + 0.5) * step);
    for (std::size_t entry = 0; entry < total_.size(); ++entry) {  // Simpson's rule
      total_[entry] +=
          (table_[i].slope[entry] + 4 * step * middle[entry] + table_[i + 1].slope[entry]) / 6;
    }
    table_[i + 1].integral = total_;
  }
}

XinJinGreen::Matrix XinJinGreen::cumulative(double offset) const {
  if (offset >= upper_) return total_;
  if (offset <= lower_) return {};
  const double position = (offset - lower_) / (upper_ - lower_) * intervals;
  const std::size_t i = std::min(static_cast<std::size_t>(position), intervals - 1);
  const double s = position - double(i);
  const double r = 1 - s;
  const Node& before = table_[i];
  const Node& after = table_[i + 1];
  Matrix result;
  for (std::size_t entry = 0; entry < result.size(); ++entry) {  // cubic Hermite interpolation
    result[entry] = r * r * ((1 + 2 * s) * before.integral[entry] + s * before.slope[entry]) +
                    s * s * ((1 + 2 * r) * after.integral[entry] - r * after.slope[entry]);
  }
  return result;
}

}  // namespace catmood
