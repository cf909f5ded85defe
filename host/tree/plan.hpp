// Arranges the products of a straight-line program in levels of merges. The plan only says what is merged
// with what; the kernels do the merging.
#pragma once

#include <cstdint>
#include <vector>

#include "host/words/program.hpp"

namespace britton::detail {

/// Words are numbered: first the leaves, then the merges in the order listed.
struct Plan {
  struct Merge {
    std::uint32_t left = 0;
    std::uint32_t right = 0;
  };

  Word leaves;  ///< Powers of a and t, and b or its inverse.
  std::vector<Merge> merges;
  std::vector<std::uint32_t> level_ends;  ///< The merges of a level use only words of earlier levels.
  std::vector<std::uint32_t> last_uses;   ///< By word: the last level that needs it, from 0.
  std::vector<std::uint32_t> results;
};

/// Each word of the program, or its inverse, is planned once, and powers are taken by squaring.
Plan plan_merges(WordView words, Workspace& workspace);

}  // namespace britton::detail
