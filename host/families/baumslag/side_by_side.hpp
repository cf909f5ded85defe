// The stage that decides many short words of G(m,n) or BS(m,n) at once. It deals them out to the lanes of
// lane_stacks.hpp, end to end, so that their lengths need not be alike. What fails there is tried once more
// with more room, and is then left to the ordinary solver. A try is made only where it is likely to be
// quicker.
#pragma once

#include "host/base/vectors.hpp"
#include "host/groups/word_stage.hpp"

namespace britton::detail {

/// For t a^m t^-1 = a^n, and if `with_b` also b a b^-1 = t.
std::unique_ptr<WordStage> side_by_side(std::int64_t m, std::int64_t n, bool with_b,
                                        Instructions instructions = supported_instructions().front());

}  // namespace britton::detail
