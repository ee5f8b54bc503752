#pragma once

#include <array>
#include <cstddef>

namespace catmood {

/// "f0", "f1", ..., with another letter for f.
template <char letter, std::size_t count>
inline constexpr auto numbered_names = [] {
  std::array<std::array<char, 8>, count> names{};
  for (std::size_t number = 0; number < count; ++number) {
    std::size_t digits = 1;
    for (std::size_t rest = number; rest >= 10; rest /= 10) ++digits;
    names[number][0] = letter;
    for (std::size_t rest = number; digits > 0; rest /= 10)
      names[number][digits--] = static_cast<char>('0' + rest % 10);
  }
  return names;
}();

/// For a model's `fields`: numbered<'f', 3>("rho") gives rho, f0, f1 and f2.
template <char letter, std::size_t count, class... Names>
constexpr auto numbered(Names... first) {
  std::array<const char*, sizeof...(Names) + count> names{first...};
  for (std::size_t i = 0; i < count; ++i)
    names[sizeof...(Names) + i] = numbered_names<letter, count>[i].data();
  return names;
}

}  // namespace catmood
