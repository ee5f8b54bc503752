#include "buckley_leverett.hpp"
#include "catmood/registration.hpp"
#include "layers.hpp"
#include "models/media.hpp"
#include "models/relaxations.hpp"
#include "models/scalar_laws.hpp"

namespace catmood::test {

void register_small_models() {  // NOLINT(misc-use-internal-linkage): test_models.hpp needs
                                // GoogleTest
  register_model<Saturating>();
  register_model<Coupled>();
  register_model<BuckleyLeverett>();
  register_model<Quartic>();
  register_model<RelaxedBuckley>();
  register_model<Reaction>();
  register_model<Growth>();
  register_model<Layers>();
  register_model<Road>();
  register_model<Channel>();
}

}  // namespace catmood::test
