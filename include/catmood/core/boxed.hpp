#pragma once

#include <array>
#include <cstddef>
#include <type_traits>
#include <vector>

namespace catmood {

/// An array on the heap.
template <class Entry, std::size_t N>
class Boxed {
 public:
  Entry& operator[](std::size_t i) { return entries_[i]; }
  const Entry& operator[](std::size_t i) const { return entries_[i]; }

 private:
  std::vector<Entry> entries_ = std::vector<Entry>(N);
};

/// An array that is boxed if a few of its kind would overflow the stack.
template <class Entry, std::size_t N>
using MaybeBoxed =
    std::conditional_t<(N * sizeof(Entry) > 32768), Boxed<Entry, N>, std::array<Entry, N>>;

}  // namespace catmood
