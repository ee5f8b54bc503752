#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "catmood/models/bound.hpp"
#include "options/option.hpp"

// An option's value as one type. Each function reads the whole value or throws InputError. A number
// may be a constant formula, such as 5/3.

namespace catmood {

enum class Infinity { refused, allowed };

const std::string& text_of(const Option& option);
bool flag_of(const Option& option);
double real_of(const Option& option, Bound bound = {}, Infinity infinity = Infinity::refused);
/// `1e6` is one.
std::int64_t integer_of(const Option& option, std::int64_t lowest, std::int64_t highest);
/// Seconds, or [D-]HH:MM:SS as Slurm prints it.
double seconds_of(const Option& option);
/// The place in `names`.
std::size_t choice_of(const Option& option, std::span<const std::string> names);
/// The text of a formula, once it has parsed.
std::string formula_of(const Option& option, const std::string& variable);

/// The items of a list, each as an option of its own. A comma inside brackets separates nothing.
std::vector<Option> items_of(const Option& option);
std::vector<double> reals_of(const Option& option, Bound bound = {},
                             Infinity infinity = Infinity::refused);

}  // namespace catmood
