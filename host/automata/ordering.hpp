// Defines the orders on words for Knuth-Bendix completion. The order decides which side of an equation is
// rewritten to the other.
#pragma once

#include "host/automata/letters.hpp"

namespace britton::detail {

/// Shortlex, or a recursive order. There one letter outweighs any word in lesser letters, so that b a may be
/// rewritten to a b c, as nilpotent and polycyclic groups need.
struct Ordering {
  Letters ranks;             ///< By letter. Empty for shortlex.
  bool is_mirrored = false;  ///< Whether the recursive order reads words from the other end.

  [[nodiscard]] bool is_shortlex() const { return ranks.empty(); }

  [[nodiscard]] bool less(LettersView u, LettersView v) const {
    if (is_shortlex()) return shortlex_less(u, v);
    // The lesser of the two last letters is dropped. If the words then turn out equal, the last to lose a
    // letter was the greater.
    bool if_equal = false;
    std::size_t i = u.size();
    std::size_t j = v.size();
    while (i > 0 && j > 0) {
      const Letter x = ranks[u[is_mirrored ? u.size() - i : i - 1]];
      const Letter y = ranks[v[is_mirrored ? v.size() - j : j - 1]];
      if (x != y) if_equal = y < x;
      i -= x <= y ? 1 : 0;
      j -= y <= x ? 1 : 0;
    }
    return i == j ? if_equal : i == 0;
  }

  bool operator==(const Ordering&) const = default;
};

}  // namespace britton::detail
