// Defines a mark that has a function compiled twice, with and without AVX2 and BMI2. When the program starts,
// the loader picks the version that the processor can run.
#pragma once

// It picks before the thread sanitizer's runtime can be called. The strict launcher only counts and checks.
#if defined(__x86_64__) && !defined(BRITTON_STRICT) && !defined(__SANITIZE_THREAD__) && \
    !defined(__clang__) && !defined(__CUDACC__)
#define BRITTON_CLONES __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define BRITTON_CLONES
#endif
