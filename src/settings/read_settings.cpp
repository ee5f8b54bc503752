#include "settings/read_settings.hpp"

#include <utility>

#include "options/sources.hpp"
#include "settings/restart_options.hpp"
#include "settings/sections/sections.hpp"
#include "text/text.hpp"

namespace catmood {

Settings read_settings(const Comm& comm, OptionSet options, Console& console,
                       const std::string& default_output, std::optional<int> ranks) {
  std::optional<RestartOptions> restart;
  if (options.has("restart")) restart.emplace(comm, options);
  add_defaults(options);
  OptionReader reader(std::move(options), console);

  Settings settings;
  if (const Option* problem = reader.take("problem")) {
    // It names the default output, so a restart file must not be able to put a path in it.
    if (text_of(*problem).find('/') != std::string::npos)
      throw problem->error("not the name of a problem");
    reader.resolved["problem"] = lower_case(trimmed(text_of(*problem)));
  }
  settings.model = read_model(comm, reader);
  check_dimensions(reader, settings.model);
  settings.method = read_method(reader, settings.model);
  settings.exact = read_exact(reader, settings.model);
  settings.initial = read_initial_data(comm, reader, settings.model.type);
  settings.ends = read_ends(comm, reader, settings);
  take_domain_from_file(comm, reader, settings);
  settings.grid = read_grid(reader, settings, ranks.value_or(comm.size()));
  settings.time = read_time(reader);
  check_combination(reader, settings);
  settings.output =
      read_output(reader, settings, restart ? restart->default_output() : default_output);
  settings.resolved = reader.resolved;

  if (restart) {
    reader.take("restart");
    reader.take("restart_snapshot");
    settings.restart = restart->settings();
    restart->check(settings, console);
  } else {
    reader.rule_out("restart_snapshot", Option{}, "it needs -restart");
    compare_with_init_file(comm, settings, console);
  }
  reader.refuse_untaken("it belongs to another command. See `catmood -help`.");
  return settings;
}

bool take_flag(OptionSet& options, const std::string& name) {
  const Option* const option = options.find(name);
  const bool value = option != nullptr && flag_of(*option);
  options.remove(name);
  return value;
}

}  // namespace catmood
