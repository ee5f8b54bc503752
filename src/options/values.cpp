#include "options/values.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstdlib>
#include <optional>
#include <stdexcept>

#include "text/formula.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// Nothing if it is no formula at all.
std::optional<double> constant_of(const Option& option) {
  const std::string& text = text_of(option);
  // A literal out of range: muparser would round 1e-999 to zero.
  char* end = nullptr;
  static_cast<void>(std::strtod(text.c_str(), &end));
  if (trimmed(end).empty()) return std::nullopt;
  try {
    const Formula formula(text, "x");
    if (!formula.is_constant()) throw option.error("must be a constant, and this depends on x");
    if (std::isnan(formula(0))) throw option.error("this formula is not a number");
    return formula(0);
  } catch (const std::invalid_argument&) {
    return std::nullopt;
  }
}

double number_of(const Option& option) {
  const std::string& text = text_of(option);
  if (const auto number = parse_number(text)) return *number;
  if (const auto constant = constant_of(option)) return *constant;
  if (text.find(',') != std::string::npos && text.find('(') == std::string::npos) {
    throw option.error(
        "not one number. Write decimals with a point, as in 0.9, and no separator for thousands.");
  }
  throw option.error(
      "not a number within the range of a double, nor a constant formula such as 5/3 or 2*pi");
}

}  // namespace

const std::string& text_of(const Option& option) {
  if (!option.value || trimmed(*option.value).empty()) throw option.error("needs a value");
  return *option.value;
}

bool flag_of(const Option& option) {
  static const std::vector<std::string> names{"false", "true", "0", "1", "no", "yes", "off", "on"};
  if (!option.value) return true;
  if (const auto found = find_name(names, *option.value)) return *found % 2 == 1;
  throw option.error("takes no value, or true or false");
}

double real_of(const Option& option, Bound bound, Infinity infinity) {
  const double value = number_of(option);
  if (std::isinf(value) && infinity == Infinity::refused) throw option.error("must be finite");
  if (!bound.allows(value)) {
    throw option.error(
        fmt::format("must be {} {}", bound.inclusive ? "at least" : "above", bound.lowest));
  }
  return value;
}

std::int64_t integer_of(const Option& option, std::int64_t lowest, std::int64_t highest) {
  const double value = number_of(option);
  const std::string& text = text_of(option);
  if (text.ends_with(".000") && text.size() <= 7) {
    throw option.error("the point may separate thousands or decimals. Write the digits alone.");
  }
  if (value != std::floor(value)) throw option.error("must be a whole number");
  if (value < static_cast<double>(lowest))
    throw option.error(fmt::format("must be at least {}", lowest));
  if (value > static_cast<double>(highest))
    throw option.error(fmt::format("the limit is {}", highest));
  return static_cast<std::int64_t>(value);
}

double seconds_of(const Option& option) {
  std::vector<std::string> parts = split(text_of(option), ':');
  // To Slurm, 2-1 is two days and an hour.
  const bool days_and_hours = parts[0].find('-', 1) != std::string::npos &&
                              parts[0].find_first_not_of("0123456789-") == std::string::npos;
  if (parts.size() == 1 && !days_and_hours) return real_of(option, above(0));
  std::string days = "0";
  if (const auto day_and_hour = split(parts[0], '-'); day_and_hour.size() == 2) {
    days = day_and_hour[0];
    parts[0] = day_and_hour[1];
  }
  const auto malformed = [&] {
    return option.error("write seconds above zero, or HH:MM:SS with all three parts");
  };
  const auto part = [&](const std::string& text, double below) {
    const auto value = parse_number(text);
    if (!value || *value < 0 || *value >= below) throw malformed();
    return *value;
  };
  if (parts.size() != 3) throw malformed();
  const double seconds =
      ((part(days, 1e6) * 24 + part(parts[0], 1e6)) * 60 + part(parts[1], 60)) * 60 +
      part(parts[2], 60);
  if (seconds == 0) throw malformed();
  return seconds;
}

std::size_t choice_of(const Option& option, std::span<const std::string> names) {
  const std::string_view text = trimmed(text_of(option));
  if (const auto found = find_name(names, text)) return *found;
  const auto guess = closest(text, names);
  throw option.error(fmt::format("not one of {}{}", joined(names),
                                 guess ? fmt::format(".\nDid you mean {}?", *guess) : ""));
}

std::string formula_of(const Option& option, const std::string& variable) {
  try {
    const Formula parsed(text_of(option), variable);
  } catch (const std::invalid_argument& cause) {
    throw option.error(cause.what());
  }
  return std::string(trimmed(text_of(option)));
}

std::vector<Option> items_of(const Option& option) {
  std::vector<std::string> texts(1);
  int depth = 0;
  for (const char c : text_of(option)) {
    depth += (c == '(' ? 1 : 0) - (c == ')' ? 1 : 0);
    if (c == ',' && depth == 0) {
      texts.emplace_back();
    } else {
      texts.back() += c;
    }
  }
  std::vector<Option> items;
  for (const std::string& text : texts) {
    if (trimmed(text).empty())
      throw option.error("the list has an empty item. Write a,b,c without blanks.");
    items.push_back({option.name, std::string(trimmed(text)), option.layer, option.origin});
  }
  return items;
}

std::vector<double> reals_of(const Option& option, Bound bound, Infinity infinity) {
  std::vector<double> values;
  for (const Option& item : items_of(option)) {
    // The 05 of 0,05 is no number of its own.
    const std::string& text = text_of(item);
    if (!values.empty() && text.size() > 1 && text[0] == '0' && text[1] >= '0' && text[1] <= '9')
      throw option.error("commas separate the items. Write decimals with a point, as in 0.05.");
    values.push_back(real_of(item, bound, infinity));
  }
  return values;
}

}  // namespace catmood
