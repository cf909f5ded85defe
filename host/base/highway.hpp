// Sets up Highway, the library for vector instructions. A source file includes this before
// <hwy/foreach_target.h>, which then includes that source file again for each set of instructions.
//
// Only Highway's headers are used. Loading its library would take several milliseconds, so
// BRITTON_FOR_INSTRUCTIONS chooses the instructions at run time instead.
#pragma once

#include "host/base/vectors.hpp"

#define HWY_IS_DEBUG_BUILD 0  // Its assertions are in the library.
#define HWY_DISABLE_PCLMUL_AES
#define HWY_DISABLE_F16C

#ifdef __x86_64__
// SSE4 has nothing here that SSSE3 lacks.
#define HWY_DISABLED_TARGETS (~(HWY_AVX3 | HWY_AVX2 | HWY_SSSE3 | HWY_EMU128 | HWY_SCALAR))
#define HWY_COMPILE_ALL_ATTAINABLE
#define BRITTON_FOR_INSTRUCTIONS(instructions, name)       \
  ((instructions) == Instructions::avx512  ? N_AVX3::name  \
   : (instructions) == Instructions::avx2  ? N_AVX2::name  \
   : (instructions) == Instructions::ssse3 ? N_SSSE3::name \
                                           : HWY_STATIC_DISPATCH(name))
#else
// Vectors whose size only the processor knows cannot be members of a class. With SVE there is still NEON.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#define HWY_COMPILE_ONLY_STATIC
#define BRITTON_FOR_INSTRUCTIONS(instructions, name) \
  (static_cast<void>(instructions), HWY_STATIC_DISPATCH(name))
#endif
