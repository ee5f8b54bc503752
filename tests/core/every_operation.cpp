// All that the kernels ask of xsimd and of the processor, in a file that is quick to compile.

#include "catmood/core/dual.hpp"
#include "catmood/core/runs.hpp"

namespace catmood {
namespace {

template <class T>
T every_function(const T& a, const T& b) {
  const T smooth =
      exp(a) * log(b) + tanh(a) / erf(b) - sin(a) * cos(b) + pow(a, b) + sqrt(-a) * inverse_cbrt(b);
  return select((a < b && a != b) || !(a >= b), min(smooth, abs(a)), max(smooth, b));
}

template <class T>
bool every_operation(double* values, Runs& runs) {
  const At<T> i{0, {0, 1}};
  const T a = i.load(values);
  const T b = multiply_add(a, left_neighbours(a, T::lane_numbers()), every_function(a, a + 1));
  i.store(values, every_function(Dual<T>(a, b), Dual<T>(b, a)).slope);
  runs.add(i, is_finite(max_abs(a, b)));
  return any(a == b) || i.violate(a <= b);
}

}  // namespace
}  // namespace catmood

extern "C" bool catmood_every_operation(double* values, catmood::Runs& runs) {
  using catmood::every_operation;
  return every_operation<catmood::Scalar>(values, runs) &&
         every_operation<catmood::Pack>(values, runs);
}
