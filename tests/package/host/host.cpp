// A program with a model of its own, which also makes the mistakes that hosts make.
#include <petscsys.h>

#include <catmood/registration.hpp>
#include <catmood/simulation.hpp>
#include <cstdio>
#include <traffic.hpp>

int main(int argc, char** argv) {
  const char* const options = "-model traffic -init_rho 0.5 -init_velocity 0 -final_time 1";
  try {
    const catmood::Simulation too_early(MPI_COMM_WORLD, options);
  } catch (const std::logic_error& error) {
    std::puts(error.what());
  }
  PetscCall(PetscInitialize(&argc, &argv, nullptr, nullptr));
  catmood::register_model<Traffic>();
  try {
    catmood::register_model<Traffic>();
  } catch (const catmood::InputError& error) {
    std::puts(error.what());
  }
  catmood::Simulation outlives_petsc(PETSC_COMM_WORLD, options);
  outlives_petsc.run();
  std::printf("%.9f\n", outlives_petsc.total("y"));
  return PetscFinalize();
}
