// Finds the length of a geodesic in BS(1,q) without a search (Elder, A linear-time algorithm to compute
// geodesics in solvable Baumslag-Solitar groups).
//
// A word for a^A t^h walks over some heights, and its letters a at height i add up to a digit of A at q^i. So
// it need only visit the lowest and the highest, at a cost that those two fix. The lowest is where A begins.
// Below the highest, a digit is less than q in size, which leaves two choices at each place.
#pragma once

#include <gmpxx.h>

#include "host/words/program.hpp"

namespace britton::detail {

/// For a word in a and t, in BS(m,n) with m or n equal to 1 or -1. It costs the non-zero digits of the
/// exponents of a. Throws LimitError if a height cannot be written out.
mpz_class solitar_length(Circuit& circuit, std::int64_t m, std::int64_t n, WordView word);

}  // namespace britton::detail
