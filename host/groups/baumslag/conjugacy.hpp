// Conjugacy in G(p,pq) (Theorem C), in linear time outside the conjugates of BS(p,pq).
//
// By Collins' lemma, conjugate cyclic words b^±1 g1 b^±1 g2 ... differ by a rotation, and by powers that move
// through the b's: t^k b = b a^k. Each b has its <t> side on one g, and that g has a coordinate which such
// a power shifts. Moving all coordinates to 0 gives a canonical cyclic word, so that what is left is string
// matching.
#pragma once

#include <optional>

#include "host/groups/baumslag/solitar_arithmetic.hpp"

namespace britton::detail {

/// A Z with Z^-1 u Z = v, or nothing if there is none, for Britton-reduced words. Throws Undecided.
/// `group` reduces in G(p,pq).
std::optional<Word> baumslag_conjugator(Workspace& workspace, Reducer& group, SolitarArithmetic& solitar,
                                        const Word& u, const Word& v);

}  // namespace britton::detail
