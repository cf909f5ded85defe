// Multiplies a subset of a hyperbolic group by a word, or by all powers of a word. The shortlex forms of the
// subset must be a regular language, and those of the product are one again.
//
// The word is read letter by letter. Elements that the rest of the word can only lengthen are set aside, with
// that rest behind them. Elements whose last letter cancels step back in their automaton; that is Benois's
// saturation, and in a free group nothing else happens. All others go through the multiplier of the letter.
// Every step is exact, and the powers end when no new element is left to be multiplied (docs/proofs.md).
#pragma once

#include "host/automata/lanes.hpp"
#include "host/automata/structure.hpp"

namespace britton::detail {

/// A subset is an automaton on one word, with sorted arrows. It is deterministic and minimal unless that
/// would be much larger, as for the products of a^1000 and a^999. The methods throw Exhausted.
class RegularSubsets {
 public:
  /// `proved` are the differences that prove the group hyperbolic, and `geodesics` their strict lanes.
  RegularSubsets(const Structure& structure, const Acceptor& forms, const Differences& proved,
                 Lanes& geodesics, Effort& effort)
      : structure_(&structure), forms_(&forms), proved_(&proved), geodesics_(&geodesics), effort_(&effort) {}

  /// The set with no element, or with the identity alone.
  static Automaton at_most_identity(bool has_identity);

  Automaton united(const Automaton& first, const Automaton& second);

  /// For a geodesic word.
  Automaton times(const Automaton& set, LettersView word) {
    return word.empty() ? set : product(set, word, false);
  }

  /// All powers from the 0th on, of a word whose powers are geodesic.
  Automaton times_powers(const Automaton& set, LettersView word) { return product(set, word, true); }

 private:
  class Lookahead;

  /// Products that need no more work: the words that `forms` accepts, and those that lead to the state of a
  /// link, followed by the word from the link's place on.
  struct Aside {
    Automaton forms;
    std::vector<std::pair<std::uint32_t, std::size_t>> links;
  };
  /// By the place of the next letter.
  using Sets = std::map<std::size_t, Automaton>;

  Automaton simplified(const Automaton& machine);
  Automaton combined(const Automaton& first, const Automaton& second, bool unites);
  Automaton times_letter(const Automaton& set, Letter x);
  Aside saturate(const Automaton& set, std::size_t place, Lookahead& word, Sets& to_multiply);
  Automaton forms_of(const std::vector<Aside>& asides, LettersView word, bool repeats);
  Automaton product(const Automaton& set, LettersView word, bool repeats);

  const Structure* structure_;
  const Acceptor* forms_;
  const Differences* proved_;
  Lanes* geodesics_;
  Effort* effort_;
  bool has_multiplied_ = false;
};

}  // namespace britton::detail
