#include "catmood/simulation.hpp"

#include <gmock/gmock.h>
#include <petscsys.h>
#include <sys/resource.h>

#include <cmath>
#include <csignal>
#include <filesystem>
#include <numbers>
#include <string>
#include <utility>
#include <vector>

namespace catmood {
namespace {

using testing::ElementsAre;
using testing::ElementsAreArray;
using testing::HasSubstr;
using testing::ThrowsMessage;

// In the limit, u is carried along at the speed a.
const std::string wave =
    "-model xin-jin -epsilon 0 -bc periodic -init_u 1+sin(2*pi*x) -final_time 0.5 ";
const std::string shock = "-problem broadwell-riemann-1 -cells 101 ";

int world_rank() {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank;
}

void expect_same_bits(const Simulation& part, const Simulation& whole) {
  EXPECT_EQ(part.time(), whole.time());
  for (const std::string& name : part.field_names()) {
    const auto own = part.field(name);
    const auto expected = whole.field(name).subspan(part.first_cell(), own.size());
    EXPECT_THAT(std::vector(own.begin(), own.end()),
                ElementsAreArray(expected.data(), expected.size()));
    EXPECT_EQ(part.total(name), whole.total(name));
  }
}

TEST(Simulation, GivesTheRowsOfAPlane) {
  const Simulation simulation(
      MPI_COMM_WORLD,
      "-model xin-jin-2d -init_u x+10*y -cells 30 -cells_y 8 -y_max 2 -final_time 1");
  EXPECT_EQ(simulation.cells_y(), 8);
  EXPECT_EQ(simulation.own_columns(), 10);
  std::int64_t cell = 0;
  for (const double u : simulation.field("u")) {
    const double x = simulation.x(simulation.first_cell() + cell % 10);
    EXPECT_DOUBLE_EQ(u, x + 10 * simulation.y(simulation.first_row() + cell++ / 10));
  }
  EXPECT_NEAR(simulation.total("u"), 21, 1e-13);
}

TEST(Simulation, TeamsSolveTheirOwnProblemsAtTheirOwnPace) {
  const int colour = world_rank() % 2;
  MPI_Comm team = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, colour, 0, &team);
  Simulation simulation(team, wave + (colour == 0 ? "-model_a 0.5" : "-model_a -0.25 -cells 300"));
  MPI_Comm_free(&team);  // the simulation has a copy
  simulation.run();

  EXPECT_EQ(simulation.cells(), colour == 0 ? 200 : 300);
  const double shift = colour == 0 ? 0.25 : -0.125;
  std::int64_t cell = simulation.first_cell();
  for (const double u : simulation.field("u"))
    EXPECT_NEAR(u, 1 + std::sin(2 * std::numbers::pi * (simulation.x(cell++) - shift)), 1e-3);
  EXPECT_NEAR(simulation.total("u"), 1, 1e-14);
}

TEST(Simulation, RanksStepsAndObserversLeaveTheBitsAlone) {
  Simulation whole(MPI_COMM_SELF, shock);
  Simulation stepped(MPI_COMM_WORLD, shock);
  Simulation observed(MPI_COMM_WORLD, shock);
  observed.observe([](const Simulation&) {});
  whole.run();
  while (stepped.step()) observed.step();
  expect_same_bits(stepped, whole);
  expect_same_bits(observed, whole);
  EXPECT_THAT(whole.field_names(), ElementsAre("rho", "m", "z"));
}

TEST(Simulation, PausesExactlyAndShowsEveryStep) {
  Simulation first(MPI_COMM_WORLD, wave + "-cells 16 -dt 0.03125");
  std::vector<double> times;
  first.observe([&](const Simulation& now) { times.push_back(now.time()); });
  Simulation simulation = std::move(first);
  simulation.advance_to(0.078125);
  simulation.advance_to(0.078125);
  EXPECT_THAT(times, ElementsAre(0.03125, 0.0625, 0.078125));
  EXPECT_THROW(simulation.advance_to(0.05), InputError);
  EXPECT_THROW(simulation.advance_to(NAN), InputError);
  EXPECT_FALSE(simulation.finished());

  simulation.advance_to(7);
  EXPECT_TRUE(simulation.finished());
  EXPECT_FALSE(simulation.step());
  EXPECT_EQ(simulation.time(), 0.5);
  EXPECT_EQ(simulation.steps(), std::ssize(times));
}

TEST(Simulation, WritesAResultThatRestarts) {
  const std::string file = "library_restart.h5";
  Simulation(MPI_COMM_WORLD, shock + "-max_steps 9 -overwrite -output " + file).run();
  Simulation whole(MPI_COMM_SELF, shock);
  whole.run();
  {
    Simulation resumed(MPI_COMM_WORLD, "-restart " + file);
    EXPECT_EQ(resumed.steps(), 9);
    resumed.run();
    expect_same_bits(resumed, whole);
  }
  if (world_rank() == 0) std::filesystem::remove(file);
}

TEST(Simulation, AWriteThatFailsOnOneRankIsAnExceptionOnAll) {
  const std::string file = "library_full.h5";
  const std::string options = shock + "-output_interval 0.01 ";
  {
    Simulation simulation(MPI_COMM_WORLD, options + "-overwrite -output " + file);
    // The host has control, so these snapshots no longer wait in memory.
    simulation.advance_to(0.03);
    rlimit before{};
    getrlimit(RLIMIT_FSIZE, &before);
    // Enough for MPI's own files, and short of any cell in the result.
    const rlimit low{world_rank() == 1 ? 8192 : before.rlim_cur, before.rlim_max};
    const auto handler = std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &low);
    std::string message;
    try {
      simulation.run();
    } catch (const RunError& error) {
      message = error.what();
    }
    setrlimit(RLIMIT_FSIZE, &before);
    static_cast<void>(std::signal(SIGXFSZ, handler));
    EXPECT_THAT(message, HasSubstr("cannot write library_full.h5 from rank 1"));
  }
  Simulation whole(MPI_COMM_SELF, options);
  whole.run();
  {
    Simulation resumed(MPI_COMM_WORLD, "-restart " + file);
    EXPECT_EQ(resumed.time(), 0.03);
    resumed.run();
    expect_same_bits(resumed, whole);
  }
  if (world_rank() == 0) std::filesystem::remove(file);
}

TEST(Simulation, LeavesTheHostsOptionsAndSignalsAlone) {
  // Each of these would change or break the run if it were read.
  const std::vector<std::string> names{"-cells",   "-da_grid_x",        "-dm_vec_type", "-sf_type",
                                       "-ts_type", "-source_snes_type", "-snes_type"};
  for (const std::string& name : names) PetscOptionsSetValue(nullptr, name.c_str(), "hosts");
  const auto host_state = [] {
    char* all = nullptr;
    PetscInt unread = 0;
    PetscOptionsGetAll(nullptr, &all);
    PetscOptionsAllUsed(nullptr, &unread);
    const std::string text = all;
    PetscFree(all);
    struct sigaction action{};
    sigaction(SIGTERM, nullptr, &action);
    return std::tuple(text, unread, reinterpret_cast<void*>(action.sa_handler));
  };
  const auto before = host_state();
  for (const char* method : {"", "-source_snes_rtol 1e-12", "-scheme petsc-ts -snes_max_it 30"}) {
    Simulation simulation(MPI_COMM_WORLD, shock + "-max_steps 3 " + method);
    simulation.observe([&](const Simulation&) { EXPECT_EQ(host_state(), before); });
    simulation.run();
    EXPECT_EQ(simulation.cells(), 101);
  }
  EXPECT_EQ(host_state(), before);
  for (const std::string& name : names) PetscOptionsClearValue(nullptr, name.c_str());
}

TEST(Simulation, BadInputIsAnExceptionOnEveryRankWhateverTheHostsHandler) {
  const auto refuses = [](const std::string& options, const char* cause) {
    EXPECT_THAT([&] { Simulation(MPI_COMM_WORLD, options); },
                ThrowsMessage<InputError>(HasSubstr(cause)));
  };
  PetscPushErrorHandler(PetscAbortErrorHandler, nullptr);
  refuses(shock + "-source_snes_type nonsense", "nonsense");
  refuses(shock + "-epsilom 1", "Did you mean -epsilon?");
  refuses(shock + "-log_view", "-log_view");
  refuses(shock + "-dry_run", "-dry_run");
  refuses(shock + "-init_rho x<0.9?1:-1", "not admissible");
  refuses(shock + "-cfl 0." + std::to_string(world_rank() + 1), "the same on every rank");
  PetscPopErrorHandler();

  const Simulation simulation(MPI_COMM_WORLD, shock);
  EXPECT_THAT([&] { return simulation.field("u"); },
              ThrowsMessage<InputError>(HasSubstr("rho, m, z")));
  EXPECT_THROW(Simulation(MPI_COMM_NULL, shock), std::logic_error);
}

TEST(Simulation, AFailedRunEndsAndKeepsItsLastGoodState) {
  Simulation simulation(MPI_COMM_WORLD, "-problem sod -bc_left dirichlet -bc_left_rho t<0.1?1:-1");
  EXPECT_THROW(simulation.run(), RunError);
  EXPECT_FALSE(simulation.step());
  EXPECT_NEAR(simulation.time(), 0.1, 0.01);
  EXPECT_NEAR(simulation.total("rho"), 0.5625, 1e-12);
}

}  // namespace
}  // namespace catmood
