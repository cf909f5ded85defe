// Conjugacy in BS(m,n) where m does not divide n.
//
// By Collins' lemma, conjugate cyclic words differ by a rotation and a power a^k that passes all the way
// round. The letters t are written out, and their pattern may allow a rotation for each of them. Those are
// not tried one by one. String matching on residues that no k changes leaves the rotations that fit
// everywhere locally. If the exponent sum of t is 0, one of those decides for all. If not, each has one
// rational k, which a recurrence gives modulo a large number in one step, and which is tried only if it is a
// small integer.
#pragma once

#include "host/groups/baumslag/ordinary_frames.hpp"
#include "host/groups/reducer.hpp"

namespace britton::detail {

/// A Z with Z^-1 u Z = v, or nothing if there is none, for Britton-reduced words in a and t. Throws Undecided
/// if there are more letters t than the limit on a reduced word.
std::optional<Word> ordinary_conjugator(Reducer& group, Circuit& circuit, SolitarRelation relation,
                                        const Word& u, const Word& v);

}  // namespace britton::detail
