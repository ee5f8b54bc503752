#pragma once

#include <string_view>

#include "catmood/schemes/scheme_table.hpp"

// -DCATMOOD_SCHEMES=cat2-ua,cat4-ua compiles the models of a file for those schemes alone.

namespace catmood {

/// The set that a list with commas names; empty if a name is unknown.
consteval unsigned schemes_named(std::string_view list) {
  const std::string_view name = list.substr(0, list.find(','));
  const auto* const row = std::ranges::find(scheme_table, name, &SchemeFacts::name);
  if (row == scheme_table.end()) return 0;
  // Any run redoes a failed step at first order.
  const unsigned others =
      name == list ? bit_of(Scheme::first_order) : schemes_named(list.substr(name.size() + 1));
  return others == 0 ? 0 : others | 1U << (row - scheme_table.begin());
}

#ifdef CATMOOD_SCHEMES
#define CATMOOD_QUOTED(...) #__VA_ARGS__
#define CATMOOD_TEXT_OF(...) CATMOOD_QUOTED(__VA_ARGS__)
constexpr unsigned compiled_schemes = schemes_named(CATMOOD_TEXT_OF(CATMOOD_SCHEMES));
static_assert(compiled_schemes != 0,
              "catmood: -schemes takes names that `catmood -help` lists, as in cat2-ua,cat4-ua");
#else
constexpr unsigned compiled_schemes = ~0U;
#endif

static consteval bool is_compiled(Scheme scheme) {
  return (compiled_schemes & bit_of(scheme)) != 0;
}

}  // namespace catmood
