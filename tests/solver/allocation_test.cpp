#include <gtest/gtest.h>

#include <cstddef>

#include "common/runs.hpp"

#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)

namespace {
thread_local long allocations = 0;
}  // namespace

// Counts what C++, PETSc and MPI allocate alike.
// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming)
extern "C" void* __libc_malloc(std::size_t size);
extern "C" void* __libc_calloc(std::size_t count, std::size_t size);
extern "C" void* __libc_memalign(std::size_t alignment, std::size_t size);
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)
extern "C" void* malloc(std::size_t size) noexcept { return ++allocations, __libc_malloc(size); }
extern "C" void* calloc(std::size_t nmemb, std::size_t size) noexcept {
  return ++allocations, __libc_calloc(nmemb, size);
}
extern "C" void* memalign(std::size_t alignment, std::size_t size) noexcept {
  return ++allocations, __libc_memalign(alignment, size);
}

namespace catmood::test {
namespace {

TEST(TimeLoop, AllocatesNothing) {
  for (const char* options :
       {"-problem broadwell-riemann-1 -bc periodic", "-problem sod -scheme cat4-ua",
        "-problem euler-heat-riemann -scheme imex-rk2",
        "-problem sod -bc dirichlet -bc_left_rho 1+t",
        "-problem xin-jin-box -epsilon x -scheme cat2-tay", "-problem double-mach -cells_y 8"}) {
    const long before_set_up = allocations;
    Case run(std::string(options) + " -cells 5000");
    // PETSc and muparser set themselves up in their first calls.
    for (int i = 0; i < 3; ++i) run.solver.advance(never, most_steps);
    const long before_steps = allocations;
    for (int i = 0; i < 30; ++i) run.solver.advance(never, most_steps);
    EXPECT_EQ(allocations - before_steps, 0) << options;
    EXPECT_GT(before_steps, before_set_up);
  }
}

}  // namespace
}  // namespace catmood::test

#endif
