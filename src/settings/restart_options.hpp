#pragma once

#include <string>

#include "results/ledger.hpp"
#include "runtime/comm.hpp"
#include "runtime/console.hpp"
#include "settings/settings.hpp"

namespace catmood {

/// What `-restart FILE` adds to the options, and what it forbids.
class RestartOptions {
 public:
  /// Collective. Finds the state to start from, and adds the file's options as a layer.
  RestartOptions(const Comm& comm, OptionSet& options);

  /// Throws InputError if the settings are not those of the stored run.
  void check(const Settings& settings, Console& console) const;

  /// The result that the run was writing.
  [[nodiscard]] const std::string& default_output() const { return default_output_; }
  [[nodiscard]] const RestartSettings& settings() const { return settings_; }

 private:
  void find_snapshot(const OptionSet& options);
  /// Collective. Goes on from the result's checkpoint instead, if that is later than start_.
  void prefer_checkpoint(const Comm& comm);
  void add_layer(OptionSet& options) const;
  [[nodiscard]] std::string stored_text(const std::string& name) const;

  std::string path_;
  std::string default_output_;
  RestartSettings settings_;
  NamedValues stored_;
  Ledger start_;
};

}  // namespace catmood
