// Computes residues and quotients of numbers on a power circuit, where that is possible. In general both have
// too many digits to store.
#pragma once

#include <optional>

#include "host/numbers/circuit.hpp"

namespace britton::detail {

/// x mod m in [0, |m|), for m other than zero (Lemma 25 of Mattes and Weiß). Unless |x| < |m|, the part of m
/// that is no power of the base must be an ordinary number, and if x is a tower, one that can be factored.
/// Nothing is returned where it is not.
std::optional<Int> try_modulo(Circuit& circuit, Int x, Int m);

/// The same, but it throws QueryError for m = 0 and for a residue that is out of reach.
Int modulo(Circuit& circuit, Int x, Int m);

/// x / d, where d is positive and divides x. Nothing if the quotient is neither sparse nor ordinary.
std::optional<Int> exact_quotient(Circuit& circuit, Int x, Int d);

}  // namespace britton::detail
