#include "analysis/stability.hpp"

#include <fmt/format.h>

#include <cmath>

#include "analysis/amplification.hpp"
#include "io/csv_writer.hpp"
#include "io/files.hpp"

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
  for (const Scheme scheme :
       {Scheme::cat2_ua, Scheme::cat2_tay, Scheme::cat2_trap, Scheme::first_order}) {
    console.report(row(name_of(scheme), study.stiffness, [&](double stiffness) {
      return Amplification(scheme, study.fallback, 0, stiffness).relaxation_factor();
    }));
  }
  console.report(
      row("exact", study.stiffness, [](double stiffness) { return std::exp(-stiffness); }));
}

}  // namespace

void run_stability_study(const Comm& comm, const StabilitySettings& study, Console& console) {
  std::string csv = "scheme,a,stiffness,max_cfl\n";
  comm.on_root([&] {
    if (!study.table.path.empty()) require_writable(study.table.path, "-table");
    for (const Scheme scheme : study.schemes) {
      console.report(
          fmt::format("\n{}: the largest stable CFL number on linear Xin-Jin (inf: above {})\n{}",
                      name_of(scheme), Amplification::highest_cfl, header(study.stiffness)));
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
