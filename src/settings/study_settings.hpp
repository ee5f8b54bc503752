#pragma once

#include <string>
#include <vector>

#include "runtime/comm.hpp"
#include "runtime/console.hpp"
#include "settings/settings.hpp"

namespace catmood {

struct TableSettings {
  /// Empty for no file.
  std::string path;
  bool overwrite = false;
};

struct ConvergenceSettings {
  int levels = 0;
  /// For each scheme and ε: the runs from the coarsest grid to the finest.
  std::vector<std::vector<Settings>> series;
  TableSettings table;
};

struct StabilitySettings {
  std::vector<Scheme> schemes;
  Fallback fallback = Fallback::rusanov;
  std::vector<double> a;
  std::vector<double> stiffness;
  TableSettings table;
};

/// Collective. Each series has one grid more than `levels`, for self-convergence.
ConvergenceSettings read_convergence_settings(const Comm& comm, OptionSet options,
                                              Console& console);
StabilitySettings read_stability_settings(OptionSet options, Console& console);

}  // namespace catmood
