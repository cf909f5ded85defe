// Knapsack in a hyperbolic group: natural numbers with u = u1^n1 ... uk^nk. It is NP-complete.
//
// Complete, within the limit on the search, if at most one factor has infinite order, or all commute and
// their translation lengths decide. Otherwise exponents are guessed from how far a power cancels, and a
// search that fails proves nothing.
#pragma once

#include "host/groups/hyperbolic/axes.hpp"
#include "host/groups/hyperbolic/integer_problems.hpp"

namespace britton::detail {

/// A solution is confirmed, and nothing is returned only with a proof that there is none. Throws Undecided.
std::optional<Integers> solve_knapsack(Axes& axes, Element target, const Elements& factors,
                                       std::uint64_t steps);

}  // namespace britton::detail
