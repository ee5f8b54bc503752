#include "estimate/blind_spots.hpp"

#include <array>
#include <utility>

namespace catmood {
namespace {

/// Topics of warnings about faults that need not shrink from one of these grids to the next.
constexpr std::array<std::pair<const char*, const char*>, 8> warned_faults{
    {{"front", "the speed of a stiff front"},
     {"missed ", "a feature of the data that the grid misses"},
     {"oscillation", "an oscillation that the steps damp"},
     {"hyperbolic", "equations that are not hyperbolic"},
     {"speeds", "waves that outrun the model's speeds"},
     {"between", "a wave that outruns the step"},
     {"still", "a source that one step leaps over"},
     {"threshold", "the effect of the vacuum threshold"}}};

/// A jump that moves errs by more than this part of its height times Δx.
constexpr double least_error_of_a_jump = 0.02;

}  // namespace

std::string blind_spot_of(const Settings& settings, std::span<const FieldEstimate> fields,
                          std::span<const double> jumps, const Console& console) {
  for (const auto& [topic, fault] : warned_faults) {
    if (console.has_warned(topic)) return fault;
  }
  const MethodSettings& method = settings.method;
  if (facts_of(method.scheme).has_mood && method.mood != Mood::sharp) {
    for (std::size_t f = 0; f < fields.size(); ++f) {
      if (fields[f].extrapolation.error < least_error_of_a_jump * jumps[f] * settings.grid.dx())
        return "whether a jump that stands still should open into a fan";
    }
  }
  const bool can_resolve = method.scheme == Scheme::cat2_ua || method.scheme == Scheme::cat4_ua;
  if (can_resolve && method.initial_layer == InitialLayer::skip && settings.model.type.relaxed > 0)
    return "an initial layer that every grid skips";
  return {};
}

}  // namespace catmood
