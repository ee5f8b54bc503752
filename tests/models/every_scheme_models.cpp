#include "buckley_leverett.hpp"
#include "catmood/registration.hpp"
#include "models/relaxations.hpp"
#include "models/scalar_laws.hpp"
#include "reactive_euler.hpp"

namespace catmood::test {

// NOLINTNEXTLINE(misc-use-internal-linkage): test_models.hpp needs GoogleTest
void register_every_scheme_models() {
  register_model<Saturating>();
  register_model<Coupled>();
  register_model<BuckleyLeverett>();
  register_model<Reaction>();
  register_model<Growth>();
  register_model<ReactiveEuler>();
}

}  // namespace catmood::test
