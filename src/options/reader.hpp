#pragma once

#include <set>
#include <span>
#include <string>
#include <vector>

#include "options/option.hpp"
#include "options/values.hpp"
#include "runtime/console.hpp"
#include "text/named_values.hpp"

namespace catmood {

/// Hands out options and remembers which were asked for, so that none goes unused in silence.
class OptionReader {
 public:
  OptionReader(OptionSet options, Console& console)
      : options_(std::move(options)), console_(console) {}

  /// Null if it is not given.
  const Option* take(const std::string& name);
  /// For an option that has a default.
  const Option& require(const std::string& name) { return *take(name); }
  void set_default(const std::string& name, const Value& value) {
    options_.add(Option{name, value_text(value), Layer::defaults, ""});
  }
  bool flag(const std::string& name);
  /// Of several ways to say one thing, the one from the highest layer. A tie is an error.
  const Option* take_one_of(const std::vector<std::string>& names);

  /// Declares that `name` has no use because of `decider`. That is an error, unless the decider
  /// overrides it from a higher layer, as the command line overrides a case file.
  void rule_out(const std::string& name, const Option& decider, const std::string& reason);

  /// These also record the value among the resolved options.
  double real(const std::string& name, Bound bound = {});
  template <class Enum>
  Enum choice(const Option& option, const std::string& name, std::span<const std::string> names) {
    const std::size_t index = choice_of(option, names);
    resolved[name] = names[index];
    return static_cast<Enum>(index);
  }

  /// Throws for an option of ours that the user gave and nobody took.
  void refuse_untaken(const std::string& reason) const;

  [[nodiscard]] std::vector<Option> starting_with(const std::string& prefix) const;
  /// These two look without taking.
  [[nodiscard]] const Option* find(const std::string& name) const { return options_.find(name); }
  [[nodiscard]] bool has(const std::string& name) const { return options_.has(name); }
  [[nodiscard]] Console& console() const { return console_; }

  NamedValues resolved;

 private:
  OptionSet options_;
  Console& console_;
  std::set<std::string> taken_;
};

}  // namespace catmood
