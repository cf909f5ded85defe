// The inverse of an automorphism of a free group, by Nielsen reduction of its compressed images.
//
// A move multiplies one image by the best power of another. A longer step makes all the moves that take a
// word in the other images from an end of one, or from a conjugator that several share; it follows the
// grammar of that word, and costs about its size. No polynomial bound is known to us for the whole, so long
// images may be given up.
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
