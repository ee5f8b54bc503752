#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>

namespace catmood {

/// One value a cell, produced a block at a time so that output needs no copy of the patch.
struct Column {
  /// `first` counts from the first cell that this rank writes.
  using Fill = std::function<void(std::int64_t first, std::span<double> values)>;

  std::string name;
  Fill fill;
  /// If set, it takes the place of `fill`, for cells that must first be brought from other ranks.
  std::function<Fill()> gather = {};  // NOLINT(readability-redundant-member-init): for -Wextra

  /// Collective.
  [[nodiscard]] Fill open() const { return gather ? gather() : fill; }
};

}  // namespace catmood
