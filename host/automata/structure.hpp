// The search for a shortlex automatic structure, and its proof (Epstein et al., Word Processing in Groups,
// chapters 5 and 6).
#pragma once

#include <map>

#include "host/automata/automaton.hpp"

namespace britton::detail {

/// Besides its relators, it has x x^-1 for each letter.
struct LetterPresentation {
  Inverses inverses;
  std::vector<Letters> relators;
};

/// Made only by find_structure, which proves it, or read from a file that that wrote.
struct Structure {
  Inverses inverses;
  Automaton words;        ///< Accepts the shortlex forms.
  Automaton multipliers;  ///< Accepts (u, v) with the tag of x, if v is the form of u x.
  List tags;              ///< By letter.
};

/// Tells what is being done.
using Stage = std::function<void(const std::string&)>;

/// Throws Exhausted, with what was not proved.
Structure find_structure(const LetterPresentation& presentation, Effort& effort, const Stage& stage);

/// The multipliers of words, from those of the letters, by halves.
class WordMultipliers {
 public:
  using OfLetter = std::function<Automaton(Letter)>;

  WordMultipliers(const Automaton& identity, OfLetter of_letter)
      : of_letter_(std::move(of_letter)), known_{{{}, identity}} {}

  /// Applies the first letter's multiplier first. Recursion is as deep as the logarithm of the length.
  const Automaton& of(const Letters& word, Effort& effort);

 private:
  OfLetter of_letter_;
  std::map<Letters, Automaton> known_;
};

}  // namespace britton::detail
