// Holds a fixed set of rewriting rules, together with Sims's index automaton, which finds their left sides in
// a word.
#pragma once

#include "host/automata/automaton.hpp"

namespace britton::detail {

struct Equation {
  Letters left;
  Letters right;
};

/// Immutable. A state is the longest end of the word so far that begins some left side, and 0 is the empty
/// one. So the states are the nodes of a trie of the left sides.
class Rules {
 public:
  /// The left sides must be distinct and not empty. Costs their letters times the size of the alphabet.
  Rules(unsigned letters, std::vector<Equation> rules, Effort& effort);

  [[nodiscard]] const std::vector<Equation>& list() const { return rules_; }

  /// Rewrites a word until no left side occurs in it, and returns true. With right sides that are longer
  /// than their left sides, it may return false instead, and leave an equal word of over `longest` letters.
  /// `states` is room to work in.
  bool reduce(Letters& word, List& states, Effort& effort, std::size_t longest = Letters::npos) const;

  /// The state after x. If a left side ends there, it is `matched` plus the number of that rule instead.
  static constexpr std::uint32_t matched = 1U << 31;
  [[nodiscard]] std::uint32_t step(std::uint32_t state, Letter x) const {
    return moves_[std::size_t{state} * letters_ + x];
  }

  /// Whether another left side occurs in that of this rule.
  [[nodiscard]] bool is_redundant(std::uint32_t rule) const;

  /// Accepts the words in which no left side occurs.
  [[nodiscard]] Automaton irreducible_words() const;

  /// Nodes are numbered by depth. 0 stands for no node.
  struct Node {
    std::uint32_t depth = 0;
    std::uint32_t parent = 0;
    std::uint32_t suffix = 0;  ///< The longest proper end of it that is a node.
    std::uint32_t child = 0;
    std::uint32_t sibling = 0;
    std::uint32_t rule = nowhere;  ///< The one whose left side this is.
    Letter letter = 0;
  };
  [[nodiscard]] const std::vector<Node>& trie() const { return nodes_; }

 private:
  unsigned letters_;
  std::vector<Equation> rules_;
  std::vector<Node> nodes_;
  List moves_;
};

}  // namespace britton::detail
