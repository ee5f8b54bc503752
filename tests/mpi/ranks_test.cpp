#include <fmt/format.h>
#include <gtest/gtest.h>

#include <chrono>
#include <cstring>
#include <thread>

#include "common/runs.hpp"

namespace catmood::test {
namespace {

/// A rank that waits within MPI spins, and takes the core from those that work.
void sleep_until_all_arrive(MPI_Comm comm) {
  MPI_Request barrier = MPI_REQUEST_NULL;
  check_mpi(MPI_Ibarrier(comm, &barrier));
  for (int done = 0; done == 0;) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    check_mpi(MPI_Test(&barrier, &done, MPI_STATUS_IGNORE));
  }
}

/// Runs the case on so many of the first ranks, and compares with one.
void expect_same_bits(const std::string& options, const std::vector<int>& counts = {1, 2, 3, 5}) {
  const Comm world(MPI_COMM_WORLD);
  ASSERT_GE(world.size(), counts.back());
  Table expected;
  std::vector<double> expected_ledger;
  for (const int ranks : counts) {
    sleep_until_all_arrive(world.handle());
    MPI_Comm part = MPI_COMM_NULL;
    check_mpi(MPI_Comm_split(world.handle(), world.rank() < ranks ? 0 : MPI_UNDEFINED, 0, &part));
    if (part == MPI_COMM_NULL) continue;
    {
      Case run(options, part);
      const Table state = run.run().state();
      Ledger ledger = run.ledger();
      // Halos are solved twice, so this count alone depends on the ranks.
      ledger.snes_solves = 0;
      if (ranks == 1) std::tie(expected, expected_ledger) = std::pair{state, ledger.row()};
      const auto same = [](const auto& a, const auto& b) {
        return std::memcmp(a.data(), b.data(), a.size() * sizeof(double)) == 0;
      };
      for (std::size_t f = 0; f < expected.size(); ++f)
        EXPECT_TRUE(same(expected[f], state[f])) << options << " on " << ranks << " ranks";
      EXPECT_TRUE(expected.empty() || same(expected_ledger, ledger.row()))
          << options << " on " << ranks << " ranks";
    }
    MPI_Comm_free(&part);
  }
}

TEST(TwoDimensions, HaveTheSameBitsOnAnyRanks) {
  for (const char* options :
       {"-problem four-shocks -cells 131 -cells_y 71 -max_steps 25",
        "-problem double-mach -cells 41 -cells_y 23 -scheme cat4-ua -max_steps 40",
        // Patches that are thinner than the halo, with cells of first order.
        "-problem explosion -cells 13 -bc_right dirichlet -bc_top dirichlet -init_velocity_x "
        "9*(x>0.3) "
        "-init_pressure 1e-3 -max_steps 30",
        "-problem broadwell-2d-smooth -cells 13 -init_rho x+y<0.7?4:2 -epsilon 1e-3 -max_steps 20"})
    expect_same_bits(options, {1, 2, 3, 4, 6});
}

class SameBits : public testing::TestWithParam<const char*> {};

INSTANTIATE_TEST_SUITE_P(Schemes, SameBits,
                         testing::Values("cat2-ua", "cat4-ua", "cat2-tay -mood paper", "cat2-trap",
                                         "imex-rk2", "first-order"));

// All cell counts are primes.

TEST_P(SameBits, AsShocksCrossTheRanks) {
  for (const char* problem :
       {"sod -bc reflect -final_time 0.7",
        "euler-heat-riemann -epsilon 0.01 -bc periodic -final_time 0.7",
        "xin-jin-box -final_time 1.1", "broadwell-riemann-1 -epsilon 10^(2*x-2) -final_time 1.5",
        "broadwell-smooth -bc dirichlet -bc_right_rho 1+0.5*sin(9*t) -final_time 0.7"}) {
    expect_same_bits(fmt::format("-problem {} -cells 331 -scheme {}", problem, GetParam()));
  }
}

TEST_P(SameBits, AsShocksCrossTheTiles) {
  for (const char* model : {"broadwell -epsilon 1e-3", "euler -init_energy 2"}) {
    expect_same_bits(
        fmt::format("-model {} -bc periodic -init_rho sin(2000*x)>0?2:0.5 -init_velocity "
                    "0.4*cos(900*x) -cells 10459 -max_steps 40 -scheme {}",
                    model, GetParam()));
  }
}

TEST(SameBitsWithBalance, AsRainRunsIntoAPond) {
  for (const char* scheme : {"cat2-ua", "cat4-ua", "first-order"}) {
    expect_same_bits(
        fmt::format("-model shallow-water -model_manning 0.03 -x_max 100 -coef_bed "
                    "1e-3*(x-70)^2+0.1*(x<20) -init_level 0.2 -forcing_h 1e-4*sin(x/20) -bc_left "
                    "reflect -cells 53 -max_steps 40 -final_time 1e3 -scheme {}",
                    scheme));
  }
}

TEST(SameBitsWithBalance, OverBedsThroughOpenEndsAndUnderAForcing) {
  for (const char* scheme : {"cat2-ua", "cat4-ua", "cat4-ua -mood off", "first-order"}) {
    for (const char* rest :
         {"-bc periodic -model_manning 0.1 -forcing_q sin(x+t) -cells 67 -max_steps 20",
          "-bc reflect -cells 23 -max_steps 20", "-bc outflow -cells 2053 -max_steps 10",
          "-bc characteristic -bc_left_q 0.1*t -bc_right_level 0.9 -cells 23 -max_steps 30"}) {
      expect_same_bits(
          fmt::format("-model shallow-water -coef_bed 0.5*sin(7*x)+(x>0.3)*(x<0.4) "
                      "-init_level 1+0.1*cos(3*x) -scheme {} {}",
                      scheme, rest));
    }
  }
}

TEST_P(SameBits, WithAsFewCellsAsTheRanksAllow) {
  for (const char* ends : {"periodic", "reflect", "outflow"}) {
    expect_same_bits(fmt::format(
        "-problem broadwell-riemann-1 -epsilon 0.1 -final_time 2 -cells 23 -bc {} -scheme {}", ends,
        GetParam()));
  }
}

TEST(Ranks, SameBitsNearAVacuum) {
  expect_same_bits(
      "-model euler -bc reflect -cells 251 -final_time 0.038 -init_rho 1 -init_m 0 -init_pressure "
      "x<0.1?1000:(x<0.9?0.01:100)");
  expect_same_bits(
      "-model euler -cells 251 -final_time 0.1 -init_rho 1 -init_velocity x<0.4?-4:4 "
      "-init_pressure 0.4");
}

TEST(Ranks, SameBitsWithRedoneSteps) {
  expect_same_bits("-problem euler-heat-riemann -scheme imex-rk2 -cells 101");
}

TEST(Ranks, SameBitsWithSnes) {
  expect_same_bits("-problem broadwell-riemann-1 -cells 41 -source_solver snes");
}

TEST(Ranks, SameBitsWithPetscTsAtAFixedNewtonCount) {
  expect_same_bits(
      "-problem broadwell-riemann-1 -cells 53 -bc periodic -scheme petsc-ts -snes_max_it 2 "
      "-snes_convergence_test skip");
}

TEST(Ranks, SameBitsWithPetscTsOnAnAffineSource) {
  for (const char* problem : {"broadwell-riemann-1", "euler-heat-riemann -epsilon 0.01", "sod"})
    expect_same_bits(fmt::format("-problem {} -cells 53 -scheme petsc-ts", problem));
}

}  // namespace
}  // namespace catmood::test
