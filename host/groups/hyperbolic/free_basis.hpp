// The inverse of an automorphism of a free group, by Nielsen reduction of its compressed images.
//
// A move multiplies one image by another. Two kinds of step make many moves at once: the highest power of the
// other image that cancels, and the longest prefix in letters that are images already, up to one conjugator.
// Images that need more moves than the size of their programs suggests are given up, unless they are short.
#pragma once

#include <optional>

#include "host/words/program.hpp"

namespace britton::detail {

/// Images of more letters than this, together, may be given up.
inline constexpr std::size_t always_inverted_letters = 1'000'000;

struct BasisInverse {
  std::optional<Word> images;  ///< By generator, as words of the program.
  bool is_no_basis = false;    ///< If neither this nor `images` is set, it was given up.
};

/// The images are by generator, and are read in the free group on the program's generators.
BasisInverse invert_basis(Workspace& workspace, WordView images);

}  // namespace britton::detail
