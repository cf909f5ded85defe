// Defines words that are written out letter by letter, which is the form that automata and rewriting rules
// work on.
#pragma once

#include <cstdint>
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

  /// Keeps a freely reduced word so.
  void append(Letters& word, LettersView letters) const {
    for (const Letter x : letters)
      !word.empty() && word.back() == of[x] ? word.pop_back() : word.push_back(x);
  }
  /// Of a freely reduced word: the cyclically reduced one in its middle.
  [[nodiscard]] LettersView core(LettersView word) const {
    while (word.size() > 1 && word.front() == of[word.back()]) word = word.substr(1, word.size() - 2);
    return word;
  }
};

inline Letters repeated(LettersView word, std::size_t times) {
  Letters power;
  while (times-- > 0) power += word;
  return power;
}

/// Besides its relators, it has x x^-1 for each letter.
struct LetterPresentation {
  Inverses inverses;
  std::vector<Letters> relators;
};

/// Reads a relator through a coset table from both its ends, as far as the table has moves.
struct Scan {
  Scan(std::uint32_t point, LettersView relator) : front(point), back(point), gap(relator) {}

  /// `move(point, letter)` gives `none` where the table has no move yet.
  template <class Move>
  void narrow(const Inverses& inverses, std::uint32_t none, Move move) {
    for (; !gap.empty() && move(front, gap.front()) != none; gap.remove_prefix(1))
      front = move(front, gap.front());
    for (; !gap.empty() && move(back, inverses(gap.back())) != none; gap.remove_suffix(1))
      back = move(back, inverses(gap.back()));
  }

  std::uint32_t front;
  std::uint32_t back;
  LettersView gap;  ///< The letters that must lead from the one point to the other.
};

inline bool shortlex_less(LettersView u, LettersView v) {
  return u.size() != v.size() ? u.size() < v.size() : u < v;
}

}  // namespace britton::detail
