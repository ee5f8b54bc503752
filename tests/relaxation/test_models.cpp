#include "relaxation/test_models.hpp"

#include "catmood/registration.hpp"

void catmood::test::register_test_models() {
  register_model<Saturating>();
  register_model<Coupled>();
}
