#include "petsc_solvers/ts_substeps.hpp"

namespace catmood {

TsSubsteps::TsSubsteps(const Domain& domain, const ModelType& type, const Equations& equations)
    : domain_(domain),
      equations_(equations),
      nonlinear_(type.relaxed > 0 && !type.affine),
      chosen_(type.relaxed > 0 ? static_cast<std::size_t>(domain.patch().cells) : 0),
      start_(domain.fields()),
      change_(domain.fields()),
      end_(domain.fields()) {}

void TsSubsteps::add(Index cell) {
  chosen_[static_cast<std::size_t>(cell)] = true;
  ++count_;
}

Equations::Ode TsSubsteps::ode_of(Index cell, double dt) {
  domain_.get(cell, start_);
  for (std::size_t f = 0; f < end_.size(); ++f) {
    end_[f] = domain_.patch().next[f][cell];
    change_[f] = end_[f] - start_[f];
  }
  return {start_, change_, domain_.stiffness(cell), dt, domain_.where(cell)};
}

void TsSubsteps::choose(double dt, bool strict) {
  chosen_.assign(chosen_.size(), false);
  count_ = 0;
  for (Index cell = 0; cell < std::ssize(chosen_); ++cell) {
    const Equations::Ode ode = ode_of(cell, dt);
    for (std::size_t f = 0; f < end_.size(); ++f) change_[f] = nonlinear_ ? dt * end_[f] : 0;
    if (!equations_.suits_one_step(ode, strict)) add(cell);
  }
}

bool TsSubsteps::choose_strays(double dt) {
  if (!nonlinear_) return false;
  const std::int64_t before = count_;
  for (Index cell = 0; cell < domain_.patch().cells; ++cell) {
    if (is_chosen(cell)) continue;
    const Equations::Ode ode = ode_of(cell, dt);
    if (start_ != end_ && !equations_.can_reach(ode, end_)) add(cell);
  }
  return domain_.comm().any(count_ > before);
}

std::optional<Index> TsSubsteps::follow(double dt) {
  for (Index cell = 0; cell < domain_.patch().cells; ++cell) {
    if (!is_chosen(cell)) continue;
    if (!equations_.follow(ode_of(cell, dt), end_)) return cell;
    for (std::size_t f = 0; f < end_.size(); ++f) domain_.patch().next[f][cell] = end_[f];
  }
  return std::nullopt;
}

}  // namespace catmood
