#pragma once

#include <array>
#include <complex>
#include <optional>
#include <span>
#include <vector>

#include "exact/exact_solution.hpp"

namespace catmood {

// Two real periodic fields: the real part of the sum of amplitude exp(i k (x - origin)).
struct FourierSeries {
  using Amplitudes = std::array<std::complex<double>, 2>;
  struct Mode {
    int index;  // k = index * fundamental
    Amplitudes amplitudes;
  };

  double origin = 0;
  double fundamental = 0;
  std::vector<Mode> modes;  // by ascending index

  void operator()(double x, std::span<double> state) const;
};

// Nothing unless a series reproduces the initial data to 1e-10 of their size.
std::optional<FourierSeries> recognise_fourier_series(const ExactProblem& problem);

}  // namespace catmood
