#include "catmood/registration.hpp"
#include "models/large_systems.hpp"
#include "models/planar.hpp"
#include "models/scalar_laws.hpp"

namespace catmood::test {

// NOLINTNEXTLINE(misc-use-internal-linkage): test_models.hpp needs GoogleTest
void register_cat2_models() {
  register_model<Mhd>();
  register_model<RelaxedEuler>();
  register_model<TenMoments>();
  register_model<Quartic>();
  register_model<RotatingWave>();
}

}  // namespace catmood::test
