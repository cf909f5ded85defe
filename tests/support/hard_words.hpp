// Makes seeded plain words that build long numbers and keep changing them. The test Cliffs uses them to
// search for words on which the stack algorithm is slow.
#pragma once

#include <string>

#include "tests/support/samples.hpp"

namespace britton::test {

/// In the letters a t b, or for Higman's group a t b c for a1 a2 a3 a4.
struct HardWord {
  std::string letters;
  std::string recipe;
};

/// w r w^-1 for a relator r, which is trivial; or with `spoil` w r a w^-1, which is not. w has one or two
/// long numbers, and loops that change them a little at a time. For Higman's group n is the base.
HardWord hard_word(Random& random, Exponents group, bool is_higman, std::size_t length, bool spoil);

}  // namespace britton::test
