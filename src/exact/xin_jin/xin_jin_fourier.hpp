#pragma once

#include <optional>

#include "exact/exact_solution.hpp"
#include "exact/xin_jin/fourier_series.hpp"

namespace catmood {

// The amplitudes of (u, v) in the mode exp(i k x) of linear Xin-Jin, after a positive time.
FourierSeries::Amplitudes evolve_xin_jin_mode(const FourierSeries::Amplitudes& initial, double k,
                                              double a, double epsilon, double time);

// Linear Xin-Jin with smooth periodic data.
std::optional<ExactSolution> find_xin_jin_fourier(const ExactProblem& problem, double a);

}  // namespace catmood
