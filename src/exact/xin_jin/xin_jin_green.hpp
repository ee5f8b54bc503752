#pragma once

#include <array>
#include <vector>

namespace catmood {

// The Green's function of linear Xin-Jin for |a| <= 1, at one positive time, acting on the
// right-moving and left-moving parts (u + v)/2 and (u - v)/2. What has never changed direction is
// in two atoms (delta functions) at x = +-time. The rest is a density around x = a time.
class XinJinGreen {
 public:
  // Right from right, right from left, left from right, left from left.
  using Matrix = std::array<double, 4>;

  XinJinGreen(double a, double epsilon, double time);

  [[nodiscard]] double right_atom() const { return right_atom_; }
  [[nodiscard]] double left_atom() const { return left_atom_; }

  // The window's ends, measured from x = a time.
  [[nodiscard]] double lower() const { return lower_; }
  [[nodiscard]] double upper() const { return upper_; }

  // The density's integral over the window, and up to x = a time + offset.
  [[nodiscard]] const Matrix& total() const { return total_; }
  [[nodiscard]] Matrix cumulative(double offset) const;

 private:
  struct Node {
    Matrix integral;
    Matrix slope;  // per table interval
  };

  void tabulate(double a, double epsilon, double time);

  double right_atom_ = 0, left_atom_ = 0;
  double lower_ = 0, upper_ = 0;
  Matrix total_{};
  std::vector<Node> table_;  // empty when the window is a point
};

}  // namespace catmood
