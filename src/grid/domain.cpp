#include "grid/domain.hpp"

#include <fmt/format.h>

#include "runtime/memory.hpp"

namespace catmood {

Domain::Domain(const Comm& comm, const DomainPlan& plan, Timings& timings)
    : comm_(comm),
      grid_(plan.grid),
      fields_(plan.fields),
      decomposition_(comm, grid_, {plan.periodic(0), plan.periodic(1)}, plan.wished_ranks),
      steps_at_once_(plan.steps_at_once(decomposition_.smallest_patch[0])),
      uniform_stiffness_(stiffness_of(plan.epsilon.value_or(0))) {
  for (std::size_t axis = 0; axis < grid_.dimensions(); ++axis)
    periods_[axis] = plan.periodic(axis) ? grid_.along(axis).cells : 0;
  const Index depth = grid_.is_planar() ? 0 : plan.reach * steps_at_once_;
  if (grid_.is_planar()) {
    plane_halo_ = std::make_unique<PlaneHalo>(comm, plan, decomposition_, timings);
    patch_.plane = &plane_halo_->plane();
  } else {
    halo_ = std::make_unique<HaloExchange>(comm, plan.periodic(), fields_, depth,
                                           decomposition_.smallest_patch[0], timings);
  }
  patch_.cells = box().size();
  patch_.dx = grid_.dx();
  patch_.grid = {-own().begin, grid_.cells - own().begin};
  patch_.ends = {plan.ends[0], plan.ends[1]};
  patch_.fits_cubics = plan.fits_cubics;
  patch_.metered = plan.metered;
  comm.together([&] {
    for (FieldArrays& state : states_) {
      state = FieldArrays(fields_, patch_.cells, depth);
      const std::span values(state.view()[0], state.view()[fields_ - 1] + patch_.cells);
      prefer_huge_pages(values);
      // The first touch gets the pages. It belongs in the set-up, not in the first step.
      std::ranges::fill(values, 0);
    }
    if (plan.has_flags) flags_.resize(static_cast<std::size_t>(patch_.cells));
    medium_ = Medium(plan, decomposition_, depth);
  });
  patch_.current = states_[0].view();
  patch_.next = states_[1].view();
  patch_.flags = flags_.empty() ? nullptr : flags_.data();
  medium_.attach_to(patch_);
}

double Domain::bytes_a_cell(const DomainPlan& plan) {
  return static_cast<double>(2 * plan.fields * sizeof(double) + (plan.has_flags ? 1 : 0)) +
         Medium::bytes_a_cell(plan);
}

std::ranges::min_max_result<double> Domain::extremes(std::size_t f) const {
  const auto [low, high] = std::ranges::minmax(field(f));
  std::array greatest{-low, high};
  comm_.reduce(greatest, MPI_MAX);
  return {-greatest[0], greatest[1]};
}

std::string Domain::place(Index cell) const {
  return fmt::format("x = {:.9g}", x(cell)) +
         (grid_.is_planar() ? fmt::format(", y = {:.9g}", y(cell)) : "");
}

void Domain::get(Index cell, std::span<double> state) const {
  for (std::size_t f = 0; f < fields_; ++f) state[f] = patch_.current[f][cell];
}

void Domain::set(Index cell, std::span<const double> state) const {
  for (std::size_t f = 0; f < fields_; ++f) patch_.current[f][cell] = state[f];
}

Stiffness<double> Domain::stiffness(Index cell) const {
  if (patch_.stiffness.origin == nullptr) return uniform_stiffness_;
  return {patch_.stiffness[0][cell], patch_.stiffness[1][cell]};
}

}  // namespace catmood
