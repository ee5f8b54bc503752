#include "grid/medium.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "catmood/stepping/extrapolation.hpp"
#include "grid/halo_exchange.hpp"

namespace catmood {
namespace {

/// Beyond the state's halo: slopes read two cells further, and a forcing reads ε two more.
constexpr Index extra_depth = 4;

std::size_t place_rows(const DomainPlan& plan) {
  return plan.has_places ? 1 + 2 * plan.coefficients.size() : 0;
}

std::size_t stiffness_rows(const DomainPlan& plan) {
  if (plan.epsilon) return 0;
  return plan.fourth_order ? 5 : 3;
}

/// Whether four values in a row hold neither a step nor a kink.
bool is_smooth(double a, double b, double c, double d) {
  const double steepest = std::max({std::abs(b - a), std::abs(c - b), std::abs(d - c)});
  return std::abs((d - a) - 3 * (c - b)) <= steepest / 2 && std::isfinite(steepest);
}

/// At the left face of a[0], to fourth order where that is safe.
double fourth_order_face_value(const double* a, Bound bound) {
  const double mean = (a[-1] + a[0]) / 2;
  const double correction = (mean - (a[-2] + a[1]) / 2) / 8;
  const bool safe = is_smooth(a[-2], a[-1], a[0], a[1]) && -correction <= (mean - bound.lowest) / 2;
  return safe ? mean + correction : mean;
}

}  // namespace

Medium::Medium(DomainPlan plan, const Decomposition& cells, Index depth)
    : plan_(std::move(plan)),
      own_(cells.own.columns),
      smallest_patch_(cells.smallest_patch[0]),
      depth_(depth + extra_depth) {
  if (plan_.has_places) {
    places_ = FieldArrays(place_rows(plan_), own_.size(), depth_);
    face_places_ = FieldArrays(place_rows(plan_), own_.size(), depth_);
    end_places_ = FieldArrays(place_rows(plan_), 2, 0);
  }
  if (!plan_.epsilon) stiffness_ = FieldArrays(stiffness_rows(plan_), own_.size(), depth_);
}

double Medium::bytes_a_cell(const DomainPlan& plan) {
  return static_cast<double>((2 * place_rows(plan) + stiffness_rows(plan)) * sizeof(double));
}

std::span<double> Medium::values(std::size_t which) const {
  return {which < plan_.coefficients.size() ? places_.view()[1 + which] : stiffness_.view()[0],
          static_cast<std::size_t>(own_.size())};
}

void Medium::attach_to(Patch& patch) const {
  patch.places = places_.view();
  patch.face_places = face_places_.view();
  if (plan_.epsilon) return;
  patch.stiffness = stiffness_.view().from_field(1);
  if (plan_.fourth_order) patch.face_stiffness = stiffness_.view().from_field(3);
}

void Medium::complete(const Comm& comm) {
  if (!plan_.epsilon) {
    exchange(comm, stiffness_.view(), 1);
    complete_epsilon();
  }
  if (!plan_.has_places) return;
  locate();
  if (!plan_.coefficients.empty())
    exchange(comm, places_.view().from_field(1), plan_.coefficients.size());
  for (std::size_t which = 0; which < plan_.coefficients.size(); ++which)
    complete_coefficient(which);
  for (std::size_t row = 0; row < place_rows(plan_); ++row) {
    const std::span ends(end_places_.view()[row], 2);
    ends[0] = face_places_.view()[row][0];
    ends[1] = face_places_.view()[row][own_.size()];
    comm.broadcast(ends.first(1), 0);
    comm.broadcast(ends.last(1), comm.size() - 1);
  }
}

void Medium::exchange(const Comm& comm, Fields arrays, std::size_t count) const {
  Timings untimed;
  HaloExchange(comm, plan_.periodic(), count, depth_, smallest_patch_, untimed)
      .fill(arrays, own_.size());
}

/// Fills the ghost cells beyond the ends: by mirroring, by a cubic where the values are smooth, or
/// else by the gentler of the two nearest slopes.
void Medium::extend(double* values, Bound bound, bool always_mirror) const {
  if (plan_.periodic()) return;
  const std::array edges{-own_.begin, plan_.grid.cells - own_.begin - 1};
  // Layer by layer: on a very short grid, a ghost mirrors a ghost of the other end.
  for (Index layer = 1; layer <= depth_; ++layer) {
    for (std::size_t side = 0; side < 2; ++side) {
      const Index out = side == 0 ? -1 : 1;
      if (!halo().contains(edges[side] + out * layer)) continue;
      const double* const edge = values + edges[side];
      double* const a = values + edges[side] + out * layer;
      if (always_mirror ||
          (plan_.ends[side] == Boundary::reflect && !plan_.continue_behind_walls)) {
        *a = edge[-out * (layer - 1)];
        continue;
      }
      const double outer = edge[0] - edge[-out];
      const double inner = edge[-out] - edge[-2 * out];
      *a = a[-out] + gentler(outer, inner);
      if (is_smooth(edge[0], edge[-out], edge[-2 * out], edge[-3 * out]))
        *a = a[-out] + (3 * (a[-out] - a[-2 * out]) - 3 * (a[-2 * out] - a[-3 * out]) +
                        (a[-3 * out] - a[-4 * out]));
      if (!bound.allows(*a)) *a = a[-out];
    }
  }
}

void Medium::locate() {
  const Grid& grid = plan_.grid;
  const auto point = [&](Index halves) {
    const Boundary nearer = plan_.ends[halves < 0 ? 0 : 1];
    if (plan_.periodic() || (nearer == Boundary::reflect && !plan_.continue_behind_walls))
      return grid.inside(halves, plan_.periodic());
    return grid.x_min + grid.dx() * (static_cast<double>(halves) / 2);
  };
  for (Index i = halo().begin; i < halo().end; ++i) {
    places_.view()[0][i] = point(2 * (own_.begin + i) + 1);
    face_places_.view()[0][i] = point(2 * (own_.begin + i));
  }
}

void Medium::complete_coefficient(std::size_t which) {
  const Bound bound = plan_.coefficients[which];
  const std::size_t slopes = 1 + plan_.coefficients.size() + which;
  const double dx = plan_.grid.dx();
  extend(places_.view()[1 + which], bound, false);
  for (Index i = halo().begin + 2; i < halo().end - 2; ++i) {
    const double* const a = places_.view()[1 + which] + i;
    double& face_value = face_places_.view()[1 + which][i];
    double& face_slope = face_places_.view()[slopes][i];
    double& slope = places_.view()[slopes][i];
    if (plan_.fourth_order) {
      face_value = fourth_order_face_value(a, bound);
      face_slope = (27 * (a[0] - a[-1]) - (a[1] - a[-2])) / (24 * dx);
      slope = (8 * (a[1] - a[-1]) - (a[2] - a[-2])) / (12 * dx);
    } else {
      face_value = (a[-1] + a[0]) / 2;
      face_slope = (a[0] - a[-1]) / dx;
      slope = (a[1] - a[-1]) / (2 * dx);
    }
  }
}

void Medium::complete_epsilon() {
  const Fields rows = stiffness_.view();
  extend(rows[0], at_least(0), true);
  const auto set = [&](std::size_t row, Index i, double epsilon) {
    rows[row][i] = stiffness_of(epsilon).e;
    rows[row + 1][i] = stiffness_of(epsilon).w;
  };
  for (Index i = halo().begin; i < halo().end; ++i) set(1, i, rows[0][i]);
  for (Index i = halo().begin + 2; i < halo().end - 2 && plan_.fourth_order; ++i)
    set(3, i, fourth_order_face_value(rows[0] + i, at_least(0)));
}

}  // namespace catmood
