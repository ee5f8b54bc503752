#pragma once

#include <string>
#include <vector>

#include "catmood/binding/equations.hpp"
#include "settings/settings.hpp"

// Sums of fields that the equations leave alone. They are found at random states, which are the
// same in every run, so they do not depend on the data, the ranks or a restart.

namespace catmood {

/// The weighted sums of the rows of R that vanish in every state.
std::vector<Exchange::Invariant> invariants_of_source(const Settings& settings,
                                                      const Equations& equations);

struct ConservedSum {
  /// As in "m_gas+m_dust", or the name of one field.
  std::string name;
  /// Of the tracked() fields.
  std::vector<double> weights;
};

/// Those that only the flux changes: no relaxation, product, source or forcing.
std::vector<ConservedSum> conserved_sums(const Settings& settings, const Equations& equations);

}  // namespace catmood
