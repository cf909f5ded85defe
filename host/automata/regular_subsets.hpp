// Subsets of a hyperbolic group whose shortlex forms are a regular language, and their products with a word
// or with all powers of one.
//
// The word is read letter by letter. At each place, the elements that it can only lengthen from there on are
// set aside, with the rest of the word behind them. The others go through the letter's multiplier. In a free
// group this is Benois's saturation. Every step is exact, and the powers end when a round brings no new
// element to be multiplied.
#pragma once

#include "host/automata/lanes.hpp"
#include "host/automata/structure.hpp"

namespace britton::detail {

/// A subset is a minimised automaton on one word. The methods throw Exhausted.
class RegularSubsets {
 public:
  /// `proved` are the differences that prove the group hyperbolic, and `geodesics` their strict lanes.
  RegularSubsets(const Structure& structure, const Acceptor& forms, const Differences& proved,
                 Lanes& geodesics, Effort& effort)
      : structure_(&structure), forms_(&forms), proved_(&proved), geodesics_(&geodesics), effort_(&effort) {}

  /// The set with no element, or with the identity alone.
  static Automaton at_most_identity(bool has_identity);

  Automaton united(const Automaton& first, const Automaton& second) { return combined(first, second, true); }

  /// For a geodesic word.
  Automaton times(const Automaton& set, LettersView word) {
    return word.empty() ? set : product(set, word, false);
  }

  /// All powers from the 0th on, of a word whose powers are geodesic.
  Automaton times_powers(const Automaton& set, LettersView word) { return product(set, word, true); }

 private:
  class Lookahead;

  /// The elements of `set`, each followed by a word from one place on.
  struct Aside {
    Automaton set;
    std::size_t place;
  };

  Automaton combined(const Automaton& first, const Automaton& second, bool unites);
  Automaton times_letter(const Automaton& set, Letter x);
  Automaton forms_of(const std::vector<Aside>& asides, LettersView word, bool repeats);
  Automaton product(Automaton set, LettersView word, bool repeats);

  const Structure* structure_;
  const Acceptor* forms_;
  const Differences* proved_;
  Lanes* geodesics_;
  Effort* effort_;
};

}  // namespace britton::detail
