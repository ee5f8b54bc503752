#pragma once

#include <functional>
#include <ranges>
#include <string>
#include <type_traits>
#include <vector>

namespace catmood {

/// The vector of function(item) for each item. The function may be a pointer to a member.
template <std::ranges::sized_range Items, class Function>
auto mapped(const Items& items, const Function& function) {
  using Result = std::invoke_result_t<const Function&, std::ranges::range_reference_t<const Items>>;
  std::vector<std::remove_cvref_t<Result>> results;
  results.reserve(std::ranges::size(items));
  for (const auto& item : items) results.push_back(std::invoke(function, item));
  return results;
}

template <class Items>
auto names_of(const Items& items) {
  return mapped(items, [](const auto& item) { return std::string(item.name); });
}

template <class Item>
std::vector<Item> concatenated(std::vector<Item> first, const std::vector<Item>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace catmood
