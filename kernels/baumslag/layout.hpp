// Words as they lie in flat arrays. The same for every launcher, so the host can read a copy.
#pragma once

#include <cstdint>

#include "kernels/circuits/layout.hpp"

namespace britton::detail::flat {

/// t's up to `height`, then a^k. An element of BS(p,pq) is a Britton-reduced span of runs. The first has
/// height 0, neighbours differ in height, and the last one's height is the paper's marking T.
struct Run {
  Value height;
  Value k;
};

/// b^beta, then an element of BS(p,pq). A word is a Britton-reduced span of blocks; only its first has beta
/// 0.
struct Block {
  Span element;
  std::int32_t beta = 0;
};

struct SpanPair {
  Span left;
  Span right;
};

}  // namespace britton::detail::flat
