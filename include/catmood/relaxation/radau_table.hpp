#pragma once

#include <array>

/// The three-stage Radau IIA method (Hairer and Wanner, Solving Ordinary Differential Equations
/// II).
namespace catmood::radau {

using Table = std::array<std::array<double, 3>, 3>;
constexpr double root6 = 2.449489742783178098;
/// The nodes, as parts of the step.
constexpr std::array c{(4 - root6) / 10, (4 + root6) / 10, 1.0};
/// Its last row holds the weights of the nodes.
constexpr Table a{{{(88 - 7 * root6) / 360, (296 - 169 * root6) / 1800, (-2 + 3 * root6) / 225},
                   {(296 + 169 * root6) / 1800, (88 + 7 * root6) / 360, (-2 - 3 * root6) / 225},
                   {(16 - root6) / 36, (16 + root6) / 36, 1.0 / 9}}};
/// Weights of a forcing's values at the nodes, for the constant forcing that gives the state the
/// same average over the step. Early nodes count more.
constexpr std::array early{2 * a[2][0] * (1 - c[0]), 2 * a[2][1] * (1 - c[1]), 0.0};
constexpr Table inverse{{{2 + root6 / 2, -1.2 + 29 * root6 / 30, 0.4 - 4 * root6 / 15},
                         {-1.2 - 29 * root6 / 30, 2 - root6 / 2, 0.4 + 4 * root6 / 15},
                         {-1 + 8 * root6 / 3, -1 - 8 * root6 / 3, 5}}};

}  // namespace catmood::radau
