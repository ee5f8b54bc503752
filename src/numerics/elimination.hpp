#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace catmood {

/// A matrix under Gaussian elimination. Each entry remembers the largest term that went into it,
/// and becomes zero once it is below `tolerance` times that. So the rank does not depend on units.
class Elimination {
 public:
  Elimination(std::size_t rows, std::size_t columns, double tolerance)
      : columns_(columns), tolerance_(tolerance), entries_(rows * columns) {}

  void set(std::size_t row, std::size_t column, double value) {
    at(row, column) = {value, std::abs(value)};
  }
  [[nodiscard]] double operator()(std::size_t row, std::size_t column) const {
    return entries_[row * columns_ + column].value;
  }
  [[nodiscard]] double terms(std::size_t row, std::size_t column) const {
    return entries_[row * columns_ + column].terms;
  }

  /// Clears that column of a row, by the row of the pivot.
  void eliminate(std::size_t row, std::size_t pivot, std::size_t column) {
    const double factor = at(row, column).value / at(pivot, column).value;
    for (std::size_t j = 0; j < columns_ && factor != 0; ++j)
      subtract(at(row, j), factor, at(pivot, j));
  }
  void subtract_column(std::size_t from, double factor, std::size_t column) {
    for (std::size_t i = 0; i < entries_.size() / columns_; ++i)
      subtract(at(i, from), factor, at(i, column));
  }

 private:
  struct Entry {
    double value = 0;
    double terms = 0;
  };
  Entry& at(std::size_t row, std::size_t column) { return entries_[row * columns_ + column]; }
  void subtract(Entry& from, double factor, const Entry& other) const {
    from.value -= factor * other.value;
    from.terms = std::max(from.terms, std::abs(factor) * other.terms);
    if (std::abs(from.value) <= tolerance_ * from.terms) from.value = 0;
  }

  std::size_t columns_;
  double tolerance_;
  std::vector<Entry> entries_;
};

}  // namespace catmood
