#include "cli/commands.hpp"

#include <fmt/format.h>

#include "options/reader.hpp"
#include "results/result_check.hpp"
#include "runtime/activity.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// Whether it finds no damage. Throws InputError if the file does not open as a result.
bool check_result(const Comm& comm, const std::string& path, Console& console) {
  constexpr std::int64_t most_listed = 20;
  ResultCheck check(comm, path);
  const Activity activity("checking " + path);
  std::int64_t damaged = 0;
  std::int64_t unverified = 0;
  std::int64_t last_sound = -1;
  check.visit_all([&](const ResultCheck::Finding& finding) {
    activity.show(static_cast<double>(finding.snapshot) / static_cast<double>(check.snapshots()));
    if (finding.damaged.empty()) {
      last_sound = finding.snapshot;
      unverified += finding.has_checksums ? 0 : 1;
    } else if (++damaged <= most_listed) {
      console.print(fmt::format("{}: snapshot {} is damaged in {}", path, finding.snapshot,
                                joined(finding.damaged)));
    }
  });
  for (const std::string& name : check.altered())
    console.print(fmt::format("{}: /{} is missing, or no longer in double precision", path, name));
  if (unverified > 0) {
    console.warn("unverified " + path,
                 "{}: {} of {} snapshots have no checksums. They can be read, but "
                 "wrong values would go unseen.",
                 path, unverified, check.snapshots());
  }
  if (damaged > 0) {
    console.print(fmt::format(
        "{}: {} of {} snapshots are damaged. {}", path, damaged, check.snapshots(),
        last_sound < 0 ? "None is sound."
                       : fmt::format("The last sound one is snapshot {}.", last_sound)));
  } else if (check.altered().empty()) {
    console.report(fmt::format("{}: {} of {} snapshots match their checksums", path,
                               check.snapshots() - unverified, check.snapshots()));
  }
  return damaged == 0 && check.altered().empty();
}

}  // namespace

ExitStatus check_results(const Comm& comm, const Invocation& invocation, Console& console) {
  OptionReader(invocation.options, console).refuse_untaken("catmood check takes only files");
  if (invocation.files.empty()) throw InputError("name a result, as in: catmood check run.h5");
  ExitStatus status = finished;
  for (const std::string& path : invocation.files) {
    try {
      if (!check_result(comm, path, console)) status = std::max(status, run_failed);
    } catch (const InputError& error) {
      console.note(fmt::format("error: {}", error.what()));
      status = bad_input;
    }
  }
  return status;
}

}  // namespace catmood
