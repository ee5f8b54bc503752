#include "models/plugin_loader.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <link.h>

#include <cstring>
#include <filesystem>
#include <fstream>
#include <string_view>

#include "catmood/errors.hpp"
#include "models/built_in.hpp"
#include "models/names.hpp"
#include "models/processor.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// dlopen maps a file that was cut short without complaint, and then dies of SIGBUS.
bool is_cut_short(const std::string& path) {
  ElfW(Ehdr) header{};
  std::ifstream file(path, std::ios::binary);
  if (!file.read(reinterpret_cast<char*>(&header), sizeof header)) return false;
  return std::memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 &&
         header.e_shoff + std::size_t{header.e_shnum} * header.e_shentsize >
             std::filesystem::file_size(path);
}

}  // namespace

std::string stamp_mismatch(const BuildStamp& plugin) {
  const BuildStamp& ours = built_in_stamp;
  if (std::string_view(plugin.version) != ours.version) {
    return fmt::format("catmood version {}, and this is {}", plugin.version, ours.version);
  }
  if (plugin.index_bits != ours.index_bits) {
    return fmt::format("an index width of {} bits, and this catmood has {}", plugin.index_bits,
                       ours.index_bits);
  }
  if (plugin.vector_width != ours.vector_width) {
    return fmt::format("a vector width of {}, and this catmood has {}", plugin.vector_width,
                       ours.vector_width);
  }
  if (const char* missing = missing_instruction_set(plugin.instruction_sets)) {
    return fmt::format("a processor with {}, which this one lacks", missing);
  }
  return {};
}

bool is_plugin_path(const std::string& model) {
  return model.find('/') != std::string::npos || model.ends_with(".so") || model.ends_with(".hpp");
}

ModelType load_plugin(const std::string& path) {
  const auto refusal = [&](const std::string& cause) {
    return InputError(fmt::format(
        "-model {}: {}.\nBuild the plugin with this catmood's own catmood-compile MODEL.hpp.", path,
        cause));
  };
  if (path.ends_with(".hpp")) throw refusal("this is a header, and -model takes the .so file");
  if (std::error_code error; !std::filesystem::is_regular_file(path, error))
    throw refusal(error ? lower_case(error.message()) : "it is not a file");
  if (is_cut_short(path)) throw refusal("the file is cut short");
  // With an absolute path, dlopen does not search the library folders.
  void* const library = dlopen(std::filesystem::absolute(path).c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) throw refusal(fmt::format("it is not a plugin ({})", dlerror()));

  const auto* const stamp = static_cast<const BuildStamp*>(dlsym(library, "catmood_plugin_stamp"));
  auto* const describe =
      reinterpret_cast<void (*)(ModelType*)>(dlsym(library, "catmood_plugin_model"));
  if (stamp == nullptr || describe == nullptr) throw refusal("this library holds no catmood model");
  if (const std::string cause = stamp_mismatch(*stamp); !cause.empty())
    throw refusal("it was built for " + cause);

  ModelType type;
  describe(&type);
  check_names(type);
  return type;
}

}  // namespace catmood
