#define KERNEL_SUITE TbbKernels

#include "tests/kernels/cases.hpp"
