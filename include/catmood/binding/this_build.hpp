#pragma once

#include "catmood/binding/build_stamp.hpp"
#include "catmood/config.hpp"
#include "catmood/core/simd.hpp"

#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__
#error "catmood: -ffast-math and -Ofast remove the checks for NaN that MOOD relies on"
#endif

// Strings and vectors pass between a model and the library, so their layout must agree.
#if defined(_LIBCPP_VERSION)
#define CATMOOD_CONTAINERS " with libc++"
#elif defined(_GLIBCXX_DEBUG)
#define CATMOOD_CONTAINERS " with _GLIBCXX_DEBUG"
#elif !_GLIBCXX_USE_CXX11_ABI
#define CATMOOD_CONTAINERS " with _GLIBCXX_USE_CXX11_ABI=0"
#else
#define CATMOOD_CONTAINERS ""
#endif

namespace catmood {

/// The stamp of the file that includes this header, which depends on its compiler flags.
constexpr BuildStamp this_build{CATMOOD_VERSION "+" CATMOOD_HEADERS_HASH CATMOOD_CONTAINERS,
                                CATMOOD_INDEX_BITS, Pack::width,
#ifdef __SSE4_1__
                                "sse4.1 "
#endif
#ifdef __SSE4_2__
                                "sse4.2 "
#endif
#ifdef __AVX__
                                "avx "
#endif
#ifdef __AVX2__
                                "avx2 "
#endif
#ifdef __FMA__
                                "fma "
#endif
#ifdef __BMI2__
                                "bmi2 "
#endif
#ifdef __AVX512F__
                                "avx512f "
#endif
#ifdef __AVX512DQ__
                                "avx512dq "
#endif
#ifdef __AVX512VL__
                                "avx512vl "
#endif
#ifdef __AVX512BW__
                                "avx512bw "
#endif
#ifdef __AVX512VBMI__
                                "avx512vbmi "
#endif
                                ""};

}  // namespace catmood
