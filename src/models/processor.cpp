#include "models/processor.hpp"

#include <unistd.h>

#include <cstdio>
#include <cstring>

#include "models/built_in.hpp"

// Only C functions are called here: the linker may take an inline C++ function from a kernel's
// file, with the very instructions that we are checking for.

namespace catmood {

const char* missing_instruction_set([[maybe_unused]] const char* needed) {
#if defined(__x86_64__)
  __builtin_cpu_init();
  // The built-in function takes only a literal.
#define CATMOOD_REQUIRE(set) \
  if (std::strstr(needed, set " ") != nullptr && !__builtin_cpu_supports(set)) return set
  CATMOOD_REQUIRE("sse4.1");
  CATMOOD_REQUIRE("sse4.2");
  CATMOOD_REQUIRE("avx");
  CATMOOD_REQUIRE("avx2");
  CATMOOD_REQUIRE("fma");
  CATMOOD_REQUIRE("bmi2");
  CATMOOD_REQUIRE("avx512f");
  CATMOOD_REQUIRE("avx512dq");
  CATMOOD_REQUIRE("avx512vl");
  CATMOOD_REQUIRE("avx512bw");
  CATMOOD_REQUIRE("avx512vbmi");
#undef CATMOOD_REQUIRE
#endif
  return nullptr;
}

namespace {

/// Runs when the library is loaded, before any other code of ours.
[[gnu::constructor(101)]] void refuse_old_processor() {
  const char* const missing = missing_instruction_set(built_in_stamp.instruction_sets);
  if (missing == nullptr) return;
  static_cast<void>(std::fprintf(
      stderr,
      "catmood: error: this build needs a processor with %s, which this one lacks.\n"
      "Build on this machine, or for older ones with cmake -DCATMOOD_ARCH=x86-64-v2.\n",
      missing));
  _exit(1);
}

}  // namespace
}  // namespace catmood
