#pragma once

#include <string>

#include "options/reader.hpp"
#include "runtime/comm.hpp"
#include "settings/settings.hpp"

// The parts of read_settings(), in the order that it calls them.

namespace catmood {

/// Collective. Loads the plugin, if the option names one.
ModelType model_type_of(const Comm& comm, const Option& option);
ModelSettings read_model(const Comm& comm, OptionReader& reader);
/// Throws InputError for an option that the model's number of dimensions does not have.
void check_dimensions(OptionReader& reader, const ModelSettings& model);
MethodSettings read_method(OptionReader& reader, const ModelSettings& model);
/// The formulas of -exact_NAME, which also become the defaults of the initial data.
std::vector<VariableFormula> read_exact(OptionReader& reader, const ModelSettings& model);
InitialSettings read_initial_data(const Comm& comm, OptionReader& reader, const ModelType& type);
std::vector<EndSettings> read_ends(const Comm& comm, OptionReader& reader,
                                   const Settings& settings);
/// Also sets the wished_ranks.
Grid read_grid(OptionReader& reader, Settings& settings, int ranks);
TimeSettings read_time(OptionReader& reader);
/// An empty `default_path` stands for <problem or model>.h5.
OutputSettings read_output(OptionReader& reader, const Settings& settings,
                           const std::string& default_path);

/// Throws InputError if the method cannot do what the case needs, or its data end too soon.
void check_combination(const OptionReader& reader, const Settings& settings);

/// Collective. -init_file and its companions. A result must match its checksums.
void read_init_file(const Comm& comm, OptionReader& reader, const ModelType& type,
                    InitialSettings& initial);
/// Collective. The names of the -init_file's columns; none without that file, or on a restart.
std::vector<std::string> init_file_columns(const Comm& comm, const OptionReader& reader,
                                           const ModelType& type);
/// Collective. Makes the ends of the -init_file the defaults of those of the domain, and says so.
void take_domain_from_file(const Comm& comm, OptionReader& reader, const Settings& settings);
/// Collective. Warns of each setting of the model that differs from the -init_file's own.
void compare_with_init_file(const Comm& comm, const Settings& settings, Console& console);

/// Throws InputError for an option with that prefix whose rest is not among `names`, which are the
/// model's items of that `kind`.
void refuse_other_names(const OptionReader& reader, const ModelType& type,
                        const std::string& prefix, const char* kind,
                        const std::vector<std::string>& names);
/// An option that names a CSV file to write; empty if it is not given.
std::string read_csv_path(OptionReader& reader, const std::string& name);

}  // namespace catmood
