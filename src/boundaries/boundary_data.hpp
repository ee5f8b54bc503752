#pragma once

#include <array>
#include <optional>
#include <span>

#include "boundaries/open_end.hpp"
#include "boundaries/side_data.hpp"
#include "grid/domain.hpp"
#include "initial/state_builder.hpp"
#include "runtime/console.hpp"
#include "settings/settings.hpp"
#include "text/formula.hpp"

namespace catmood {

/// The states at Dirichlet and characteristic ends. Every rank evaluates both ends, so that all
/// meet an error together. In two dimensions SideData keeps the states, and evaluate() is
/// collective.
class BoundaryData {
 public:
  /// Collective. The domain has its state.
  BoundaryData(const Domain& domain, const Settings& settings, const Equations& equations);

  /// Shows the characteristic ends a new state of the domain. Collective, if there are any.
  void observe();
  /// Sets `states`, as [side][field], for the sides that have data. False if one is not valid.
  [[nodiscard]] bool evaluate(double time, std::span<double> states);
  /// Whether any data depend on t.
  [[nodiscard]] bool varies() const { return varies_; }
  /// The next row of a table after that time, which no step may jump.
  [[nodiscard]] double next_row(double time) const;
  /// Why the last evaluation failed.
  [[nodiscard]] const std::string& complaint() const { return complaint_; }
  /// The largest speed of the states among [side][field]; 0 if there are none.
  [[nodiscard]] double speed(std::span<const double> states) const;
  /// Widens the maxima of -U and of U by those states.
  void widen(std::span<double> extremes, std::span<const double> states) const;
  /// Collective. Fills the ghost cells of the current state that the kernels do not fill.
  void fill_halo(Domain& domain);
  /// Warns if the flow could not take the data of the last evaluation.
  void check_choking(Console& console) const;
  /// Warns if a characteristic end has more or fewer data than waves enter by it.
  void check_counts(std::span<const double> states, Console& console) const;

 private:
  struct Side {
    std::shared_ptr<const TimeTable> table;
    std::vector<Formula> formulas;
    std::vector<std::size_t> variables;
    std::vector<double> values;
    std::optional<StateBuilder> dirichlet;
    std::optional<OpenEnd> open;
    bool choked = false;
  };
  /// Sets one side's state. Returns why that failed, or nothing.
  [[nodiscard]] std::string evaluate(Side& side, Where at, std::span<double> state) const;

  const Domain& domain_;
  const ModelType& type_;
  const Equations& equations_;
  std::array<Side, 2> sides_;
  std::optional<SideData> plane_;
  /// [side][cell from the end][field]
  std::vector<double> edges_;
  bool varies_ = false;
  std::string complaint_;
};

}  // namespace catmood
