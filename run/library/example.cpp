// A PETSc program in which even and odd ranks each solve a Broadwell shock of their own.
#include <petscsys.h>

#include <algorithm>
#include <catmood/simulation.hpp>
#include <string>

int main(int argc, char** argv) {
  PetscCall(PetscInitialize(&argc, &argv, nullptr, nullptr));
  int rank = 0;
  MPI_Comm team = MPI_COMM_NULL;
  MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
  MPI_Comm_split(PETSC_COMM_WORLD, rank % 2, rank, &team);
  {
    const std::string epsilon = rank % 2 == 0 ? "1e-8" : "0.1";
    catmood::Simulation shock(team, "-problem broadwell-riemann-1 -cells 400 -epsilon " + epsilon);
    double peak = 0;
    shock.observe([&](const catmood::Simulation& now) {
      peak = std::max(peak, std::ranges::max(now.field("z")));  // among this rank's cells
    });
    shock.advance_to(0.25);
    MPI_Allreduce(MPI_IN_PLACE, &peak, 1, MPI_DOUBLE, MPI_MAX, team);
    PetscCall(PetscPrintf(team, "epsilon %s: t = %g, mass = %.6f, largest z = %.4f\n",
                          epsilon.c_str(), shock.time(), shock.total("rho"), peak));
  }
  MPI_Comm_free(&team);
  return PetscFinalize();
}
