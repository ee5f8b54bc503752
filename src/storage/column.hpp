#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>

namespace catmood {

/// One value a cell, produced a block at a time so that output needs no copy of the patch.
struct Column {
  std::string name;
  /// `first` counts from this rank's first cell.
  std::function<void(std::int64_t first, std::span<double> values)> fill;
};

}  // namespace catmood
