#pragma once

#include <limits>
#include <numeric>

namespace catmood {

// The first double after `inside`, towards `outside`, at which `holds` fails.
// It must hold at `inside` and fail at `outside`.
template <class Predicate>
double first_failure(double inside, double outside, Predicate holds) {
  while (true) {
    const double middle = std::midpoint(inside, outside);
    if (middle == inside || middle == outside) return outside;
    (holds(middle) ? inside : outside) = middle;
  }
}

// The root of an increasing function of a dimensionless variable; infinite if it has none.
template <class Function>
double root_of_increasing(Function function) {
  const auto is_negative = [&](double x) { return function(x) < 0; };
  constexpr double infinity = std::numeric_limits<double>::infinity();
  double below = -1;
  double above = 1;
  while (below > -infinity && !is_negative(below)) below *= 2;
  while (above < infinity && is_negative(above)) above *= 2;
  if (below == -infinity) return below;
  if (above == infinity) return above;
  return first_failure(below, above, is_negative);
}

}  // namespace catmood
