// Compiles a function twice, with and without AVX2 and BMI2. The loader picks what the processor has.
#pragma once

// It picks before the thread sanitizer's runtime can be called.
#if defined(__x86_64__) && !defined(__SANITIZE_THREAD__) && !defined(__clang__) && !defined(__CUDACC__)
#define BRITTON_CLONES __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define BRITTON_CLONES
#endif
