// Cancels in a free group, where a word may have powers that cannot be written out. What it does holds in
// every group, so it can come before any other method.
#pragma once

#include "host/groups/reducer.hpp"

namespace britton::detail {

/// Cyclic reduction of a freely reduced word. The core has one syllable, or different symbols at its ends.
Conjugated split_freely(Circuit& circuit, Word word);

/// A cyclically reduced conjugate of the word. Its factors are powers of generators, and high powers of new
/// words of the program. Nothing if that would take much longer than to read the program.
///
/// If `first_order` is not 0, the group is instead the free product in which the first generator has that
/// order. In either group, a result that has only generators is trivial only if it is empty.
std::optional<Word> cancel_freely(Workspace& workspace, Syllable word, std::int64_t first_order = 0);

}  // namespace britton::detail
