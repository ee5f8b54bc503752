#include "options/option.hpp"

#include "text/text.hpp"

namespace catmood {

std::string Option::described() const {
  const bool is_default = layer == Layer::defaults && !origin.empty();
  std::string text = origin.empty() || is_default ? "" : origin + ": ";
  text += "-" + as_utf8(name);
  if (value)
    text += " " + (value->size() < 100 && shell_word(*value) == *value ? *value : shown(*value));
  return is_default ? text + " (the default)" : text;
}

InputError Option::error(const std::string& cause) const {
  return InputError{fmt::format("{}: {}", described(), cause)};
}

void OptionSet::add(const Option& option) {
  const Option* const present = find(option.name);
  if (present == nullptr || present->layer <= option.layer) options_[option.name] = option;
}

void OptionSet::add(const std::vector<Option>& options) {
  for (const Option& option : options) add(option);
}

const Option* OptionSet::find(const std::string& name) const {
  const auto found = options_.find(name);
  return found == options_.end() ? nullptr : &found->second;
}

}  // namespace catmood
