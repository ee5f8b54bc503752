#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "grid/domain.hpp"
#include "initial/formula_data.hpp"
#include "settings/settings.hpp"

namespace catmood {

/// The four sides of a grid of two dimensions: the states along those that have data, and the ghost
/// cells beyond them all, by the rules of one dimension. Each rank evaluates the data near it.
class SideData {
 public:
  SideData(const Domain& domain, const Settings& settings, const Equations& equations);

  /// Collective. Returns why the data give no valid state at that time, or nothing.
  [[nodiscard]] std::string evaluate(double time);
  [[nodiscard]] bool varies() const { return varies_; }
  /// Among those states, on all ranks: the largest speed, and the maxima of -U and of U.
  [[nodiscard]] double speed() const { return greatest_.back(); }
  [[nodiscard]] std::span<const double> extremes() const {
    return std::span(greatest_).first(2 * fields_);
  }

  /// Collective. Fills all ghost cells of the current state.
  void fill_ghosts(Domain& domain);

 private:
  struct Side {
    /// None if it has no data, or they lie beyond this rank's halo.
    std::optional<FormulaData> formulas;
    /// The patch's rows or columns with their halo, and the state at the end of each.
    Range lines;
    FieldArrays states;
    /// Where it meets the two sides across.
    FieldArrays corners;
  };

  void evaluate_side(std::size_t number, double time);
  /// Fills the cells of one line that lie beyond the grid. data(side) gives the state at its end.
  template <class Data>
  void extend(std::size_t axis, const Lines& lines, Index line, Data data);
  void extend_data(const Lines& lines, Index line, Index ghost, std::size_t side, Fields data);
  void even_out_corners(const Lines& columns);

  const Domain& domain_;
  const Equations& equations_;
  std::size_t fields_;
  std::array<Boundary, 4> kinds_{};
  std::array<Side, 4> sides_;
  /// For each axis and field, the sign and the field of its mirror image.
  std::array<std::vector<std::pair<double, std::size_t>>, 2> mirrors_;
  bool varies_ = false;
  std::optional<double> evaluated_at_;
  std::vector<double> greatest_;
  std::vector<double> state_;
  std::vector<double> corner_;
  /// Why this rank's last evaluation failed.
  std::string complaint_;
};

}  // namespace catmood
