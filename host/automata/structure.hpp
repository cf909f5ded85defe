// Holds a shortlex automatic structure of a group. One automaton accepts the shortlex forms, and others
// relate a form to its product with a letter.
#pragma once

#include <map>

#include "host/automata/automaton.hpp"

namespace britton::detail {

/// Made only by StructureSearch, which proves it, or read from a file that that wrote.
struct Structure {
  Inverses inverses;
  Automaton words;        ///< Accepts the shortlex forms.
  Automaton multipliers;  ///< Accepts (u, v) with the tag of x, if v is the form of u x.
  List tags;              ///< By letter.
};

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
