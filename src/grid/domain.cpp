#include "grid/domain.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "support/activity.hpp"
#include "support/formula.hpp"
#include "support/memory.hpp"

namespace catmood {
namespace {

/// Arrays of e and w. Averages of two cells are good to second order only.
std::size_t stiffness_arrays(const Settings& settings) {
  if (settings.model.epsilon_formula.empty()) return 0;
  return settings.method.scheme == Scheme::cat4_ua ? 4 : 2;
}

int choose_steps_at_once(const Settings& settings, Index smallest_patch) {
  const MethodSettings& method = settings.method;
  if (method.steps_at_once) {
    if (*method.steps_at_once * least_cells_a_rank <= smallest_patch) return *method.steps_at_once;
    throw InputError(fmt::format("-steps_at_once {} needs {} cells a rank, and some have {}",
                                 *method.steps_at_once, *method.steps_at_once * least_cells_a_rank,
                                 smallest_patch));
  }
  // A deep halo is computed twice, which only pays while arithmetic is cheap.
  if (!settings.model.type.constant_speeds || method.snes_everywhere ||
      method.scheme == Scheme::petsc_ts)
    return 1;
  return static_cast<int>(std::clamp<Index>(smallest_patch / (8 * method.reach()), 1, 8));
}

}  // namespace

Domain::Domain(const Comm& comm, const Settings& settings, Profile& profile)
    : comm_(comm),
      grid_(settings.grid),
      fields_(settings.model.type.fields.size()),
      decomposition_(comm, grid_, settings.periodic()),
      steps_at_once_(choose_steps_at_once(settings, decomposition_.smallest_patch)),
      halo_(comm, settings.periodic(), fields_, settings.method.reach() * steps_at_once_,
            decomposition_.smallest_patch, profile),
      uniform_stiffness_(stiffness_of(settings.model.epsilon)) {
  patch_.cells = own().size();
  patch_.dx = grid_.dx();
  patch_.grid = {-own().begin, grid_.cells - own().begin};
  patch_.ends = {settings.ends[0].kind, settings.ends[1].kind};
  comm.together([&] {
    for (FieldArrays& state : states_) {
      state = FieldArrays(fields_, patch_.cells, halo_.depth());
      const std::span values(state.view()[0], state.view()[fields_ - 1] + patch_.cells);
      prefer_huge_pages(values);
      // The first touch gets the pages. It belongs in the set-up, not in the first step.
      std::ranges::fill(values, 0);
    }
    if (settings.output.mood_flags) flags_.resize(static_cast<std::size_t>(patch_.cells));
    if (!settings.model.epsilon_formula.empty()) sample_epsilon(settings);
  });
  patch_.current = states_[0].view();
  patch_.next = states_[1].view();
  patch_.stiffness = stiffness_.view();
  if (stiffness_arrays(settings) > 2) patch_.face_stiffness = patch_.stiffness.from_field(2);
  patch_.flags = flags_.empty() ? nullptr : flags_.data();
}

double Domain::bytes_a_cell(const Settings& settings) {
  const std::size_t arrays = 2 * settings.model.type.fields.size() + stiffness_arrays(settings);
  return static_cast<double>(arrays * sizeof(double) + (settings.output.mood_flags ? 1 : 0));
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

void Domain::sample_epsilon(const Settings& settings) {
  const Formula epsilon(settings.model.epsilon_formula, "x");
  const std::size_t arrays = stiffness_arrays(settings);
  const Activity activity("evaluating -epsilon");
  stiffness_ = FieldArrays(arrays, patch_.cells, halo_.depth());
  for (std::size_t array = 0; array < arrays; array += 2) {
    for (Index i = -halo_.depth(); i < patch_.cells + halo_.depth(); ++i) {
      const double x =
          grid_.inside(2 * (own().begin + i) + (array == 0 ? 1 : 0), settings.periodic());
      activity.count_or_stop(i, patch_.cells);
      const double value = epsilon(x);
      if (!(value >= 0)) {
        throw InputError(fmt::format(
            "-epsilon is {} at x = {}. It must be from 0 to inf everywhere.", value, x));
      }
      stiffness_.view()[array][i] = stiffness_of(value).e;
      stiffness_.view()[array + 1][i] = stiffness_of(value).w;
    }
  }
}

}  // namespace catmood
