#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>
#include <utility>

#include "exact/piecewise_constant.hpp"
#include "exact/riemann/burgers_riemann.hpp"
#include "exact/riemann/gas_riemann.hpp"

namespace catmood {
namespace {

using CellState = PiecewiseConstant::CellState;

// Weaker waves may leave: they are the rounding in data meant as a lone shock or contact.
constexpr double negligible_wave = 1e-10;

struct Jump {
  double position;
  CellState left, right;
  PiecewiseConstant pointwise;
};

std::optional<Jump> recognise_jump(const ExactProblem& problem, std::size_t fields) {
  if (problem.ends != ExactProblem::Ends::outflow) return std::nullopt;
  auto data = recognise_pieces(problem, fields);
  if (!data || data->essential.jumps.size() != 1) return std::nullopt;
  const PiecewiseConstant& pieces = data->essential;
  return Jump{pieces.jumps[0], pieces.values[0], pieces.values[1], std::move(data->pointwise)};
}

// `profile` gives the fields on a ray. It never returns to an outer state, so an end that still
// has that state has seen no wave.
template <class Profile, class Same>
std::optional<ExactSolution> self_similar_solution(const ExactProblem& problem, const Jump& jump,
                                                   std::string description, Profile profile,
                                                   Same same) {
  if (problem.time == 0) return ExactSolution{std::move(description), jump.pointwise};
  const auto value_at = [profile, origin = jump.position, time = problem.time](double x) {
    return profile((x - origin) / time);
  };
  constexpr double far = std::numeric_limits<double>::infinity();
  if (!same(value_at(problem.x_min), value_at(-far)) ||
      !same(value_at(problem.x_max), value_at(far))) {
    return std::nullopt;
  }
  return ExactSolution{std::move(description), [value_at](double x, std::span<double> state) {
                         std::ranges::copy(value_at(x), state.begin());
                       }};
}

bool same_gas(const CellState& value, const CellState& outer) {
  const CellState scale{outer[0], std::sqrt(outer[0]) * std::sqrt(outer[2]), outer[2]};
  for (std::size_t field = 0; field < scale.size(); ++field) {
    if (!(std::abs(value[field] - outer[field]) <= negligible_wave * scale[field])) return false;
  }
  return true;
}

GasState to_primitive(const CellState& conserved, double gamma) {
  const auto [density, momentum, energy] = conserved;
  const double velocity = momentum / density;
  return {density, velocity, (gamma - 1) * (energy - momentum * velocity / 2)};
}

CellState to_conserved(const GasState& gas, double gamma) {
  const double momentum = gas.density * gas.velocity;
  return {gas.density, momentum, gas.pressure / (gamma - 1) + momentum * gas.velocity / 2};
}

bool is_admissible(const GasState& gas) { return gas.density > 0 && gas.pressure > 0; }

// In cells. A limit that is off by far less than the half cell by which a scheme misplaces a jump
// can serve as the truth.
constexpr double negligible_length = 1.0 / 30;
constexpr double max_layer_shift = 1;

constexpr double min_relaxation_times = 36;  // the relaxed field is then in equilibrium to rounding

// What keeps a Riemann solution at epsilon > 0 away from its limit.
struct RelaxationScales {
  double relaxation_time;
  double viscosity;    // of the Chapman-Enskog expansion
  double speed_jump;   // of the characteristic speed, across the strongest wave
  double layer_shift;  // how far the waves are displaced while the data relax
};

double cell_width(const ExactProblem& problem) {
  return (problem.x_max - problem.x_min) / double(problem.cells);
}

// The L1 effect of viscosity per unit jump: sqrt(viscosity time) for a weak wave, and
// viscosity / speed_jump, with the logarithm that a fan's corners add, for a strong one.
double viscous_length(const RelaxationScales& scales, double time) {
  const double diffusive = std::sqrt(scales.viscosity * time);
  const double steepening = diffusive > 0 ? scales.speed_jump * time / diffusive : 0;
  return steepening > 0 ? diffusive * std::log1p(steepening) / steepening : diffusive;
}

bool relaxes_within_a_cell(const ExactProblem& problem, double speed, double relaxation_time) {
  return speed * relaxation_time <= negligible_length * cell_width(problem);
}

// The words that qualify the limit, or nothing if it is too far from the solution for this grid.
std::optional<std::string> describe_limit(const ExactProblem& problem,
                                          const RelaxationScales& scales) {
  std::string limit = "the limit epsilon -> 0";
  if (scales.relaxation_time == 0 || problem.time == 0) return limit;
  if (problem.time < min_relaxation_times * scales.relaxation_time) return std::nullopt;
  const double width = cell_width(problem);
  if (viscous_length(scales, problem.time) > negligible_length * width) return std::nullopt;
  const double shift = scales.layer_shift / width;
  if (shift <= negligible_length) return limit;
  if (!(shift <= max_layer_shift)) return std::nullopt;
  return fmt::format("{}, which omits a shift of about {:.2f} cells by the initial layer", limit,
                     shift);
}

RelaxationScales isothermal_scales(const GasState& left, const GasState& right,
                                   const IsothermalState& middle, double gamma, double c,
                                   double relaxation_time) {
  const auto excess_pressure = [&](const GasState& gas) {
    return gas.pressure - c * c * gas.density;
  };
  const auto frozen_speed = [&](const GasState& gas) {
    return std::sqrt(gamma * gas.pressure / gas.density);
  };
  // Until it has relaxed, the excess pressure pushes on the jump, and sound carries that away.
  const double push = std::abs(excess_pressure(left) - excess_pressure(right));
  const double density_jumps =
      std::abs(middle.density - left.density) + std::abs(middle.density - right.density);
  const double shift_speed =
      std::max({push / (c * density_jumps), frozen_speed(left), frozen_speed(right)});
  return {.relaxation_time = relaxation_time,
          .viscosity = (gamma - 1) * c * c * relaxation_time,
          .speed_jump = std::max(std::abs(middle.velocity - left.velocity),
                                 std::abs(middle.velocity - right.velocity)),
          .layer_shift = shift_speed * relaxation_time};
}

}  // namespace

std::optional<ExactSolution> find_euler_riemann(const ExactProblem& problem, double gamma) {
  if (!(gamma > 1)) return std::nullopt;
  const auto jump = recognise_jump(problem, 3);
  if (!jump) return std::nullopt;
  const GasState left = to_primitive(jump->left, gamma);
  const GasState right = to_primitive(jump->right, gamma);
  if (!is_admissible(left) || !is_admissible(right)) return std::nullopt;

  const auto profile = [riemann = EulerRiemann(left, right, gamma), gamma](double speed) {
    return to_conserved(riemann.at(speed), gamma);
  };
  return self_similar_solution(problem, *jump, "Riemann solution of the Euler equations", profile,
                               same_gas);
}

std::optional<ExactSolution> find_isothermal_limit(const ExactProblem& problem, double gamma,
                                                   double cv, double t0) {
  if (!(gamma > 1 && cv > 0 && t0 > 0)) return std::nullopt;
  const double c = std::sqrt((gamma - 1) * cv * t0);
  const double relaxation_time = cv * problem.epsilon;
  if (!relaxes_within_a_cell(problem, c, relaxation_time)) return std::nullopt;
  const auto jump = recognise_jump(problem, 3);
  if (!jump) return std::nullopt;
  const GasState left = to_primitive(jump->left, gamma);
  const GasState right = to_primitive(jump->right, gamma);
  if (!is_admissible(left) || !is_admissible(right)) return std::nullopt;

  const IsothermalRiemann riemann({left.density, left.velocity}, {right.density, right.velocity},
                                  c);
  const auto limit = describe_limit(
      problem, isothermal_scales(left, right, riemann.middle(), gamma, c, relaxation_time));
  if (!limit) return std::nullopt;
  const auto profile = [riemann, gamma, c](double speed) {
    const auto [density, velocity] = riemann.at(speed);
    return to_conserved({density, velocity, c * c * density}, gamma);
  };
  return self_similar_solution(problem, *jump, "Riemann solution of isothermal flow, " + *limit,
                               profile, same_gas);
}

std::optional<ExactSolution> find_burgers_limit(const ExactProblem& problem, double a, double b) {
  if (!relaxes_within_a_cell(problem, 1, problem.epsilon)) return std::nullopt;
  const auto jump = recognise_jump(problem, 2);
  if (!jump) return std::nullopt;
  const BurgersRiemann riemann{a, b, jump->left[0], jump->right[0]};
  const bool is_subcharacteristic = std::abs(riemann.wave_speed(riemann.left)) <= 1 &&
                                    std::abs(riemann.wave_speed(riemann.right)) <= 1;
  if (!is_subcharacteristic) return std::nullopt;

  // Until it has relaxed, the excess of v over the equilibrium flux piles u up at the jump.
  const auto excess_flux = [&](const CellState& value) {
    return value[1] - riemann.flux(value[0]);
  };
  const double inflow = std::abs(excess_flux(jump->left) - excess_flux(jump->right));
  const double height = std::abs(riemann.left - riemann.right);
  const auto limit = describe_limit(problem, {.relaxation_time = problem.epsilon,
                                              .viscosity = problem.epsilon,
                                              .speed_jump = std::abs(b) * height,
                                              .layer_shift = problem.epsilon * inflow / height});
  if (!limit) return std::nullopt;
  const auto profile = [riemann](double speed) {
    const double u = riemann.at(speed);
    return std::array{u, riemann.flux(u)};
  };
  return self_similar_solution(problem, *jump, "Riemann solution of Burgers' equation, " + *limit,
                               profile, std::equal_to{});
}

}  // namespace catmood
