#include "options/reader.hpp"

#include "options/catalog.hpp"

namespace catmood {

const Option* OptionReader::take(const std::string& name) {
  taken_.insert(name);
  return options_.find(name);
}

bool OptionReader::flag(const std::string& name) {
  const Option* const option = take(name);
  return option != nullptr && flag_of(*option);
}

const Option* OptionReader::take_one_of(const std::vector<std::string>& names) {
  const Option* winner = nullptr;
  for (const std::string& name : names) {
    const Option* const option = take(name);
    if (option != nullptr && (winner == nullptr || option->layer > winner->layer)) winner = option;
  }
  for (const std::string& name : names) {
    const Option* const option = options_.find(name);
    if (option != nullptr && option != winner && option->layer == winner->layer) {
      throw option->error("conflicts with -{}. Give one of the two.", winner->name);
    }
  }
  return winner;
}

void OptionReader::rule_out(const std::string& name, const Option& decider,
                            const std::string& reason) {
  const Option* const option = take(name);
  if (option == nullptr || !option->typed_by_user()) return;
  if (option->layer >= decider.layer) throw option->error("this option would go unused: " + reason);
  console_.warn("unused " + name, "{} is not used: {}", option->described(), reason);
}

double OptionReader::real(const std::string& name, Bound bound) {
  const double value = real_of(require(name), bound);
  resolved[name] = value;
  return value;
}

void OptionReader::refuse_untaken(const std::string& reason) const {
  for (const auto& [name, option] : options_.all()) {
    if (is_read_by_us(name) && option.typed_by_user() && !taken_.contains(name)) {
      throw option.error("this option would go unused: " + reason);
    }
  }
}

std::vector<Option> OptionReader::starting_with(const std::string& prefix) const {
  std::vector<Option> found;
  for (const auto& [name, option] : options_.all()) {
    if (name.starts_with(prefix)) found.push_back(option);
  }
  return found;
}

}  // namespace catmood
