#include "estimate/estimate_report.hpp"

#include <fmt/format.h>

#include <vector>

#include "results/result_repair.hpp"
#include "text/text.hpp"

namespace catmood {

std::string estimate_lines(const ErrorEstimate& estimate) {
  if (estimate.fields.empty())
    return fmt::format("  no estimate   of the error: {}\n", estimate.obstacle);
  std::vector<std::string> entries;
  entries.reserve(estimate.fields.size());
  for (const FieldEstimate& field : estimate.fields) {
    const double percent = 100 * field.part;
    const std::string part =
        percent < 10 ? fmt::format("{:.2g}%", percent) : fmt::format("{:.0f}%", percent);
    entries.push_back(fmt::format("{} {:.1e} ({})", field.name, field.extrapolation.error,
                                  field.flat ? "flat" : part));
  }
  std::string text = fmt::format(
      "  estimated L1  {}\n                error, and part of the range; from {} and {} cells, in "
      "{}\n",
      joined(entries), estimate.shape(estimate.cells[1]), estimate.shape(estimate.cells[2]),
      duration_text(estimate.seconds));
  if (!estimate.blind_spot.empty())
    text += fmt::format("                it may be far too low: it cannot see {}\n",
                        estimate.blind_spot);
  return text;
}

void warn_about(const ErrorEstimate& estimate, bool owes_reason, Console& console) {
  if (const std::string warning = estimate.warning(); !warning.empty())
    console.warn("estimate", warning);
  if (estimate.fields.empty() && owes_reason)
    console.note("no estimate of the error: " + estimate.obstacle);
}

void add_to_summary(const ErrorEstimate& estimate, nlohmann::ordered_json& summary) {
  if (estimate.fields.empty()) {
    summary["estimate_skipped"] = as_utf8(estimate.obstacle);
    return;
  }
  nlohmann::ordered_json details{{"cells", {estimate.cells[1], estimate.cells[2]}},
                                 {"seconds", estimate.seconds},
                                 {"converges", true}};
  for (const FieldEstimate& field : estimate.fields) {
    summary["estimated_errors"][field.name] = field.extrapolation.error;
    summary["estimated_relative_errors"][field.name] = field.part;
    details["orders"][field.name] = field.extrapolation.order;
    details["differences"][field.name] = field.coarsening.differences;
    if (field.coarsening.gaps[0] > 0) details["gaps"][field.name] = field.coarsening.gaps;
    if (field.diverges) details["converges"] = false;
  }
  if (const auto cells = estimate.advised_cells()) details["advised_cells"] = *cells;
  if (!estimate.blind_spot.empty()) details["cannot_see"] = estimate.blind_spot;
  summary["estimate"] = details;
}

void add_to_result(const ErrorEstimate& estimate, const Solver& solver, Console& console) {
  const OutputSettings& output = solver.settings().output;
  if (estimate.fields.empty() || output.format != OutputFormat::hdf5) return;
  std::vector<double> errors;
  std::vector<double> parts;
  for (const FieldEstimate& field : estimate.fields) {
    errors.push_back(field.extrapolation.error);
    parts.push_back(field.part);
  }
  NamedValues attributes{
      {"estimated_errors", list_value(errors)},
      {"estimated_relative_errors", list_value(parts)},
      {"estimate_cells", fmt::format("{},{}", estimate.cells[1], estimate.cells[2])},
      {"estimate_step", solver.step()}};
  if (!estimate.blind_spot.empty()) attributes["estimate_cannot_see"] = estimate.blind_spot;
  try {
    solver.domain().comm().on_root([&] { annotate_state(output.path, attributes); });
  } catch (const RunError& error) {
    console.note(fmt::format("{} is complete, but lacks the estimate of its error: {}", output.path,
                             error.what()));
  }
}

}  // namespace catmood
