// Defines words that are written out letter by letter, which is the form that automata and rewriting rules
// work on.
#pragma once

#include <string>
#include <vector>

namespace britton::detail {

/// A generator or an inverse, numbered in shortlex order.
using Letter = char8_t;
using Letters = std::u8string;
using LettersView = std::u8string_view;

inline constexpr unsigned max_letters = 254;

/// A letter may be its own inverse.
struct Inverses {
  Letters of;

  [[nodiscard]] unsigned size() const { return static_cast<unsigned>(of.size()); }
  [[nodiscard]] Letter operator()(unsigned x) const { return of[x]; }
  [[nodiscard]] Letters operator()(LettersView word) const {
    Letters inverse(word.rbegin(), word.rend());
    for (Letter& x : inverse) x = of[x];
    return inverse;
  }
};

/// Besides its relators, it has x x^-1 for each letter.
struct LetterPresentation {
  Inverses inverses;
  std::vector<Letters> relators;
};

inline bool shortlex_less(LettersView u, LettersView v) {
  return u.size() != v.size() ? u.size() < v.size() : u < v;
}

}  // namespace britton::detail
