#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "storage/files.hpp"
#include "storage/text_writer.hpp"
#include "studies/amplification.hpp"
#include "studies/studies.hpp"

namespace catmood {
namespace {

const std::string& name_of(Scheme scheme) { return scheme_names[static_cast<std::size_t>(scheme)]; }

template <class Entry>
std::string row(const std::string& label, const std::vector<double>& stiffness, Entry entry) {
  std::string text = fmt::format("{:>14}", label);
  for (const double value : stiffness) text += fmt::format(" {:>11.6g}", entry(value));
  return text;
}

std::string header(const std::vector<double>& stiffness) {
  return row("dt/epsilon", stiffness, [](double value) { return value; });
}

void report_stiff_test(const StabilitySettings& study, Console& console) {
  console.report("\nscalar stiff test: the factor of one step on v' = -v/epsilon\n" +
                 header(study.stiffness));
  for (std::size_t n = 0; n < scheme_table.size(); ++n) {
    if (!scheme_table[n].linear) continue;
    const auto scheme = static_cast<Scheme>(n);
    console.report(row(name_of(scheme), study.stiffness, [&](double stiffness) {
      return Amplification(scheme, study.fallback, 0, stiffness).relaxation_factor();
    }));
  }
  console.report(
      row("exact", study.stiffness, [](double stiffness) { return std::exp(-stiffness); }));
}

/// The cases whose true growth can be too slow to see.
void warn_of_hidden_growth(const StabilitySettings& study, Console& console) {
  if (std::ranges::any_of(study.a, [](double a) { return std::abs(a) > 1; })) {
    console.warn("subcharacteristic",
                 "with |a| > 1 the equations themselves are unstable for 0 < epsilon < inf. A "
                 "limit above 0 means that the growth is damped or too slow to see.");
  }
  const auto too_stiff = [](double stiffness) { return stiffness > 1e8; };
  if (std::ranges::count(study.schemes, Scheme::cat2_trap) > 0 &&
      std::ranges::any_of(study.stiffness, too_stiff)) {
    console.warn("trap",
                 "above CFL 1, cat2-trap grows by about epsilon/dt in a step. Beyond -stiffness "
                 "1e8 that is lost in rounding, and the limit shown rises above 1.");
  }
}

}  // namespace

void run_stability_study(const Comm& comm, const StabilitySettings& study, Console& console) {
  std::string csv = "scheme,a,stiffness,max_cfl\n";
  comm.on_root([&] {
    if (!study.table.path.empty()) require_writable(study.table.path, "-table");
    warn_of_hidden_growth(study, console);
    console.report(fmt::format(
        "linear Xin-Jin, MOOD off. Stable: no mode grows by more than {} in a step.\n"
        "0 stands for a limit below {}, and inf for one above {}.",
        Amplification::tolerated_growth, Amplification::lowest_cfl, Amplification::highest_cfl));
    for (const Scheme scheme : study.schemes) {
      console.report(fmt::format("\n{}: the largest stable CFL number\n{}", name_of(scheme),
                                 header(study.stiffness)));
      for (const double a : study.a) {
        console.report(row(fmt::format("a = {}", a), study.stiffness, [&](double stiffness) {
          const double cfl = Amplification(scheme, study.fallback, a, stiffness).max_cfl();
          csv += fmt::format("{},{},{},{}\n", name_of(scheme), a, stiffness, cfl);
          return cfl;
        }));
      }
    }
    report_stiff_test(study, console);
  });
  if (!study.table.path.empty())
    write_text(comm, study.table.path, study.table.overwrite, csv, console);
}

}  // namespace catmood
