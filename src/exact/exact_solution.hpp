#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace catmood {

struct ExactProblem {
  std::string model;
  std::map<std::string, double> parameters;  // a, b; gamma, cv, t0
  double epsilon = 0;                        // constant, 0 to infinity
  double x_min = 0, x_max = 0;
  std::int64_t cells = 0;  // the finest grid that will be compared
  enum class Ends { periodic, outflow, other } ends = Ends::other;
  std::function<void(double x, std::span<double> state)> initial;
  double time = 0;
};

struct ExactSolution {
  std::string description;
  // All fields at the problem's time. Holds no reference to the problem.
  std::function<void(double x, std::span<double> state)> state;
  // The fields that it leaves open.
  std::vector<std::size_t> unknown = {};  // NOLINT(readability-redundant-member-init): for -Wextra
  // If set, it takes the place of `state`, for the cells of this rank.
  std::function<void(std::int64_t cell, std::span<double> state)> in_cell = nullptr;

  [[nodiscard]] bool gives(std::size_t field) const {
    return std::ranges::count(unknown, field) == 0;
  }
};

// Recognises the problem from samples of its data; docs/exact-solutions.md lists the cases.
// Samples can miss a narrow feature, so at time 0 the result is the data as they were recognised,
// unrelaxed, for the caller to check in every cell.
std::optional<ExactSolution> find_exact_solution(const ExactProblem& problem);

// Among its cases: one jump between outflow ends that no wave has reached,
std::optional<ExactSolution> find_euler_riemann(const ExactProblem& problem, double gamma);
std::optional<ExactSolution> find_isothermal_limit(const ExactProblem& problem, double gamma,
                                                   double cv, double t0);
std::optional<ExactSolution> find_burgers_limit(const ExactProblem& problem, double a, double b);
// and linear Xin-Jin with piecewise constant data, between periodic or outflow ends.
std::optional<ExactSolution> find_xin_jin_jumps(const ExactProblem& problem, double a);

}  // namespace catmood
