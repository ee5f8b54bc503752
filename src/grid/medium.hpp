#pragma once

#include <span>

#include "grid/decomposition.hpp"
#include "grid/domain_plan.hpp"
#include "runtime/timings.hpp"

namespace catmood {

/// What stays the same through a run, but varies in x: the model's coefficients, and after them ε.
/// All that the kernels need of them follows from their values in the cells, so a restart from
/// those gives the same bits.
class Medium {
 public:
  Medium() = default;
  /// `depth` is that of the state's halo.
  Medium(DomainPlan plan, const Decomposition& cells, Index depth);

  static double bytes_a_cell(const DomainPlan& plan);

  /// Of a coefficient, or after the last one of ε, in this rank's cells.
  [[nodiscard]] std::span<double> values(std::size_t which) const;
  /// Collective. Fills the ghost cells, the faces and the slopes, once the values are set.
  void complete(const Comm& comm);
  void attach_to(Patch& patch) const;

  /// The places of the left (0) or the right (1) end of the grid, on every rank.
  [[nodiscard]] Fields end(std::size_t side) const {
    return end_places_.view().from_if_any(static_cast<Index>(side));
  }

 private:
  [[nodiscard]] Range halo() const { return Range{0, own_.size()}.grown(depth_); }
  void exchange(const Comm& comm, Fields arrays, std::size_t count) const;
  void extend(double* values, Bound bound, bool always_mirror) const;
  void locate();
  void complete_coefficient(std::size_t which);
  void complete_epsilon();

  DomainPlan plan_;
  Range own_;
  Index smallest_patch_ = 0;
  Index depth_ = 0;
  FieldArrays places_;
  FieldArrays face_places_;
  FieldArrays end_places_;
  /// Rows of ε, of its Stiffness in the cells, and of its Stiffness on the faces.
  FieldArrays stiffness_;
};

}  // namespace catmood
