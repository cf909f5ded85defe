// The proof that an automatic group is hyperbolic.
#pragma once

#include "host/automata/shortlex.hpp"

namespace britton::detail {

/// Adds differences until every word at which the strict lanes die has a shorter lane to show for it. Then
/// all geodesic bigons are thin, so the group is hyperbolic (Papasoglu). Throws Exhausted if that is not
/// reached.
void prove_hyperbolic(Differences& differences, ShortlexStack& shortlex, Effort& effort, const Stage& stage);

}  // namespace britton::detail
