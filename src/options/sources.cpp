#include "options/sources.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "catmood/binding/registry.hpp"
#include "options/catalog.hpp"
#include "options/problems.hpp"
#include "options/syntax.hpp"
#include "options/values.hpp"
#include "runtime/lists.hpp"
#include "storage/files.hpp"
#include "text/text.hpp"
#include "text/text_file.hpp"

namespace catmood {
namespace {

constexpr int most_inclusions = 1000;

constexpr std::string_view defaults = R"(
  -epsilon 1  -cells 200  -x_min 0  -x_max 1  -y_min 0  -y_max 1  -bc outflow  -cfl 0.9
  -scheme cat2-ua  -mood_eps2 1e-3  -mood_fallback rusanov  -source_solver newton
  -probe_every 1  -levels 4
)";

std::vector<Option> read_option_file(const Comm& comm, const Option& option) {
  const std::string& path = text_of(option);
  const std::string text = comm.from_root([&] {
    try {
      return read_text_file(path);
    } catch (const InputError& cause) {
      throw option.error(cause.what());
    }
  });
  const std::string name = lower_case(path);
  if (option.name == "options_file_yaml" || name.ends_with(".yaml") || name.ends_with(".yml")) {
    return parse_options_yaml(text, path);
  }
  return parse_options_text(text, path, Layer::file);
}

struct Inclusions {
  /// The files that are being read, from the outermost.
  std::vector<std::string> open;
  int count = 0;
};

void refuse_cycle(const Comm& comm, const Option& option, const std::vector<std::string>& open) {
  comm.on_root([&] {
    const auto again = std::ranges::find_if(
        open, [&](const std::string& path) { return same_file(path, text_of(option)); });
    if (again == open.end()) return;
    throw option.error("the options files include each other: {} -> {}",
                       joined({again, open.end()}, " -> "), text_of(option));
  });
}

void gather(const Comm& comm, const std::vector<Option>& options, Inclusions& inclusions,
            OptionSet& all, Console& console) {
  OptionSet here;
  for (const Option& option : options) {
    const bool is_file = option.name == "options_file" || option.name == "options_file_yaml";
    const bool is_text = option.name == "options_string_yaml";
    if ((is_file || is_text) && ++inclusions.count > most_inclusions)
      throw option.error("the limit is {} options files", most_inclusions);
    if (is_file) {
      refuse_cycle(comm, option, inclusions.open);
      inclusions.open.push_back(text_of(option));
      gather(comm, read_option_file(comm, option), inclusions, all, console);
      inclusions.open.pop_back();
      continue;
    }
    if (is_text) {
      gather(comm, parse_options_yaml(text_of(option), "-" + option.name), inclusions, all,
             console);
      continue;
    }
    if (const Option* earlier = here.find(option.name);
        earlier != nullptr && earlier->value != option.value) {
      console.warn("twice " + option.name, "-{} is given twice. The last one counts: {}",
                   option.name, option.described());
    }
    here.add(option);
    all.add(option);
  }
}

}  // namespace

OptionSet with_option_files(const Comm& comm, const std::vector<Option>& options,
                            Console& console) {
  OptionSet all;
  Inclusions inclusions;
  gather(comm, options, inclusions, all, console);
  return all;
}

void add_defaults(OptionSet& options) {
  options.add(parse_options_text(defaults, "the defaults", Layer::defaults));
  const Option* const chosen = options.find("problem");
  if (chosen == nullptr || chosen->layer == Layer::restart) return;
  const auto problems = built_in_problems();
  const Problem& problem = problems[choice_of(*chosen, names_of(problems))];
  options.add(
      parse_options_text(problem.options, fmt::format("problem {}", problem.name), Layer::problem));
}

void refuse_unknown(const Option& option, const std::string& cause) {
  std::vector<std::string> names;
  for (const OptionSpec& spec : option_catalog()) {
    if (!spec.is_family()) names.emplace_back(spec.name);
  }
  for (const char* common :
       {"log_view", "options_left", "options_view", "ts_monitor", "ts_view", "ts_arkimex_type",
        "ts_adapt_type", "ts_rtol", "ts_atol", "snes_monitor", "snes_rtol", "source_snes_monitor",
        "source_snes_type", "source_snes_rtol", "source_snes_atol", "source_snes_stol",
        "source_snes_max_it", "source_snes_converged_reason"}) {
    names.emplace_back(common);
  }
  for (const ModelType& type : known_models()) {
    for (const auto& parameter : type.parameters) {
      if (parameter.name == option.name)
        throw option.error("{}. Did you mean -model_{}?", cause, option.name);
    }
  }
  std::erase(names, option.name);
  const auto guess = closest(option.name, names);
  throw option.error(guess ? fmt::format("{}. Did you mean -{}?", cause, *guess)
                           : cause + ". `catmood -help` lists the options.");
}

}  // namespace catmood
