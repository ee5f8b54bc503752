#pragma once

#include <string>

#include "catmood/binding/build_stamp.hpp"
#include "catmood/binding/equations.hpp"

namespace catmood {

/// Whether a value of -model is a file rather than a name.
bool is_plugin_path(const std::string& model);

/// How a user's kernels differ from the built-in ones, as in "built for ..."; empty if they fit.
std::string stamp_mismatch(const BuildStamp& plugin);

/// Loads a model that catmood-compile built, for the rest of the program's life. Throws InputError.
ModelType load_plugin(const std::string& path);

}  // namespace catmood
