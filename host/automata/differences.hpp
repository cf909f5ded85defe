// Collects word differences, and builds automata on them.
//
// The differences of two words u and v are the elements u[:i]^-1 v[:i], where the shorter word is padded. The
// difference machine has a set of reduced words as its states. On the pair of letters (x, y) it moves from d
// to x^-1 d y, if that is in the set. So every move is a true equation in the group.
#pragma once

#include <tsl/robin_map.h>

#include "host/automata/automaton.hpp"

namespace britton::detail {

class Differences {
 public:
  /// A reduced word times any word, reduced.
  using Reduce = std::function<Letters(Letters, LettersView)>;

  /// Starts with the identity, which is number 0, and the letters.
  Differences(Inverses inverses, Reduce reduce);

  /// Adds the differences of (u, v), from `start` on, and their inverses. Returns the last one.
  Letters add(LettersView u, LettersView v, Letters start = {});
  void add(const Letters& difference);

  /// Fills in all moves. Call it after adding.
  void connect();

  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(words_.size()); }
  [[nodiscard]] const std::vector<Letters>& words() const { return words_; }
  [[nodiscard]] unsigned letters() const { return inverses_.size(); }

  /// The number of the word, once reduced, or `nowhere`.
  [[nodiscard]] std::uint32_t find(LettersView word) const;

  /// The moves from d that read x, which may be padding. Sorted, so a padded second letter is last.
  [[nodiscard]] std::span<const Arrow> moves(std::uint32_t d, unsigned x) const {
    return moves_.from(d * (letters() + 1) + std::min(x, letters()));
  }

 private:
  [[nodiscard]] std::uint32_t number(const Letters& reduced) const;

  Inverses inverses_;
  Reduce reduce_;
  std::vector<Letters> words_;
  tsl::robin_map<Letters, std::uint32_t> numbers_;
  Automaton moves_;  ///< A state for each difference and first letter.
};

/// Accepts the words with no factor that the machine pairs with a smaller word.
Automaton word_acceptor(const Differences& differences, Effort& effort);

/// A word that that acceptor accepts, and that is equal to `word`.
Letters reduce_by_differences(const Differences& differences, Letters word, Effort& effort);

/// The pairs of accepted words that lead from the difference `start` to one in `goals`, tagged with its place
/// there plus 1. Their lengths differ by at most one.
Automaton multiplier(const Differences& differences, const Acceptor& acceptor, std::uint32_t start,
                     const List& goals, Effort& effort);

struct Unpartnered {
  Letters word;
  std::uint32_t tag = 0;
};

/// Some accepted words that are first in no pair with one of the tags 1 ... `tags`. None, if there are none.
std::vector<Unpartnered> find_unpartnered(const Automaton& pairs, const Acceptor& acceptor, unsigned letters,
                                          std::uint32_t tags, Effort& effort);

}  // namespace britton::detail
