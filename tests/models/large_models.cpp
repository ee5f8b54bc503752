#include "catmood/registration.hpp"
#include "models/large_systems.hpp"
#include "reactive_euler.hpp"

namespace catmood::test {

void register_large_models() {  // NOLINT(misc-use-internal-linkage): test_models.hpp needs
                                // GoogleTest
  register_model<ReactiveEuler>();
  register_model<Mhd>();
  register_model<RelaxedEuler>();
  register_model<TenMoments>();
}

}  // namespace catmood::test
