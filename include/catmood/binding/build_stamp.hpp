#pragma once

namespace catmood {

/// What compiled kernels and the program that runs them must agree on. Plain data that can be read
/// without running any of the kernels' code; its layout never changes.
struct BuildStamp {
  /// The release, a hash of the kernels' headers, and the standard library if it is unusual.
  const char* version;
  int index_bits;
  int vector_width;
  /// Instruction sets that the code needs, each followed by a blank.
  const char* instruction_sets;
};

}  // namespace catmood
