#pragma once

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

namespace catmood {

/// While it lives, numbers below 2.2e-308 count as zero. The tail ahead of a wave that runs into
/// a zero state decays through them, and many x86 processors take a hundred cycles for each.
class FlushSubnormals {
 public:
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;
#if defined(__SSE2__)
  FlushSubnormals() { _mm_setcsr(saved_ | flush_results | flush_operands); }
  ~FlushSubnormals() { _mm_setcsr(saved_); }

 private:
  static constexpr unsigned flush_results = 0x8000;
  static constexpr unsigned flush_operands = 0x0040;
  unsigned saved_ = _mm_getcsr();
#else
  FlushSubnormals() {}  // NOLINT(modernize-use-equals-default): not trivial, so never "unused"
#endif
};

}  // namespace catmood
