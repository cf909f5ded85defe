// Knapsack on programs, where the axes of the factors decide it. Every power of each factor of finite order
// is tried.
//
// Factors along one axis have powers in one central cyclic group, which leaves a knapsack of integers. For
// two factors with different axes, u^a v^b = t leaves only a few b: docs/proofs.md shows which.
#pragma once

#include "host/groups/hyperbolic/axes.hpp"
#include "host/groups/hyperbolic/integer_problems.hpp"

namespace britton::detail {

/// At least two factors have infinite order. Throws Exhausted if three or more do, and have more than one
/// axis.
std::optional<Integers> knapsack_by_axes(Axes& axes, Element target, const Elements& factors, Effort& effort);

}  // namespace britton::detail
