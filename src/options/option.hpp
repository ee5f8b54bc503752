#pragma once

#include <fmt/format.h>

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "catmood/errors.hpp"

namespace catmood {

/// Where an option comes from. A later layer wins, whatever the order typed.
enum class Layer { defaults, problem, restart, environment, file, command_line, study };

struct Option {
  /// In lower case, without the dash.
  std::string name;
  std::optional<std::string> value;
  Layer layer = Layer::defaults;
  /// "case.opts, line 3"; empty on the command line.
  std::string origin;

  [[nodiscard]] bool typed_by_user() const {
    return layer == Layer::file || layer == Layer::command_line;
  }
  /// The option as typed, after its origin.
  [[nodiscard]] std::string described() const;
  [[nodiscard]] InputError error(const std::string& cause) const;
  template <class First, class... Rest>
  [[nodiscard]] InputError error(fmt::format_string<First, Rest...> format, First&& first,
                                 Rest&&... rest) const {
    return error(fmt::format(format, std::forward<First>(first), std::forward<Rest>(rest)...));
  }
};

/// The winning option of each name.
class OptionSet {
 public:
  void add(const Option& option);
  void add(const std::vector<Option>& options);
  void remove(const std::string& name) { options_.erase(name); }
  [[nodiscard]] const Option* find(const std::string& name) const;
  [[nodiscard]] bool has(const std::string& name) const { return options_.contains(name); }
  [[nodiscard]] const std::map<std::string, Option>& all() const { return options_; }

 private:
  std::map<std::string, Option> options_;
};

}  // namespace catmood
