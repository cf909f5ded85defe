// Describes the positions of a merge (Lemma 60 of Mattes and Weiß), and how far a merge has come.
//
// The b's cut a word into elements of BS(p,pq). Position i of the product u v is  outer w (a or t)^y w'
// outer^-1,  where w is the i-th element from the end of u, and w' is the i-th from the start of v. The power
// y is what the positions further in leave if they pinch, and the b's just inside tell whether it is a power
// of a or of t.
#pragma once

#include "kernels/baumslag/store.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

struct Facing {
  Brick left;
  Brick right;
  int inner = 0;  ///< The exponent of the b after `left`; 0 at the seam.
  int outer = 0;  ///< That of the b before it, or 0 unless its inverse follows `right`.
};

/// The last position of a merge has no outer b's, so it never pinches.
BRITTON_HD inline Index count_positions(SpanPair pair) { return lesser(pair.left.size, pair.right.size); }

BRITTON_HD inline Facing position_at(View<Brick> bricks, SpanPair pair, Index i) {
  const Brick left = bricks[pair.left.last() - i];
  const bool closes = i + 1 < pair.right.size && bricks[pair.right.begin + i + 1].beta() == -left.beta();
  return {left, bricks[pair.right.begin + i], i == 0 ? 0 : bricks[pair.left.last() - i + 1].beta(),
          closes ? left.beta() : 0};
}

struct MergeState {
  Value y;  ///< What the positions that have pinched leave.
  Index pinched = 0;
  Index stride = 0;       ///< Positions to test in the next round in bulk; 0 when the merge is done.
  Brick middle;           ///< Then what takes the place of the seam.
  bool is_stuck = false;  ///< The next position is too much for one team.
};

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
