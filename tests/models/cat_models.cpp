#include "catmood/registration.hpp"
#include "layers.hpp"
#include "models/linear.hpp"
#include "models/media.hpp"
#include "models/planar.hpp"
#include "models/scalar_laws.hpp"

namespace catmood::test {

// NOLINTNEXTLINE(misc-use-internal-linkage): test_models.hpp needs GoogleTest
void register_cat_models() {
  register_model<RelaxedBuckley>();
  register_model<Layers>();
  register_model<Road>();
  register_model<Channel>();
  register_model<Streams>();
  [&]<std::size_t... n>(std::index_sequence<n...>) {
    (register_model<Linear<linear_sizes[n][0], linear_sizes[n][1]>>(), ...);
  }(std::make_index_sequence<linear_sizes.size()>{});
}

}  // namespace catmood::test
