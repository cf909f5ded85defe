// Runs a workspace's words on an automatic structure: short ones letter by letter, and programs on the
// grammar.
#pragma once

#include "host/groups/hyperbolic/automatic.hpp"

namespace britton::detail {

/// `allowance` is for each question on torsion, and each knapsack.
std::unique_ptr<Solver> automatic_solver(Workspace& workspace, std::shared_ptr<const Automatic> automatic,
                                         std::vector<Word> relators, Effort allowance);

}  // namespace britton::detail
