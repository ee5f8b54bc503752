#pragma once

#include <nlohmann/json.hpp>
#include <string>

#include "estimate/error_estimate.hpp"
#include "solver/solver.hpp"

namespace catmood {

/// Lines of the closing report, each with its line end.
std::string estimate_lines(const ErrorEstimate& estimate);

/// If the error is large. With `owes_reason`, also if there is no estimate.
void warn_about(const ErrorEstimate& estimate, bool owes_reason, Console& console);

void add_to_summary(const ErrorEstimate& estimate, nlohmann::ordered_json& summary);

/// Collective. Into the run's result, which is closed. A failure only draws a note.
void add_to_result(const ErrorEstimate& estimate, const Solver& solver, Console& console);

}  // namespace catmood
