#pragma once

#include <functional>
#include <span>

#include "catmood/binding/equations.hpp"

namespace catmood {

/// A quantity, the value that it is to have, and the field that it stands for.
struct Demand {
  std::size_t quantity;
  double value;
  std::size_t field;
};

/// Sets the fields of all demands at once, by Newton's method among admissible states alone. It
/// serves quantities that are strongly coupled, or that mean nothing in other states. The outcome
/// depends only on the arguments, and so not on the ranks. False if no state is found.
///
/// `complete` sets those fields of a state that follow from the others, or fails.
bool solve_jointly(const Equations& equations, std::span<const Demand> demands, Where at,
                   const std::function<bool(std::span<double>)>& complete, std::span<double> state);

}  // namespace catmood
