// Knuth-Bendix completion in shortlex order, shortest equations first. It seldom ends, and need not.
#pragma once

#include <queue>

#include "host/automata/effort.hpp"
#include "host/automata/letters.hpp"
#include "host/automata/list_table.hpp"

namespace britton::detail {

struct Equation {
  Letters left;
  Letters right;
};

class Rewriting {
 public:
  Rewriting(Inverses inverses, Effort& effort);

  /// Makes a rule of a true equation at once, unless it follows by reduction. Returns whether it did.
  bool add(Equation equation);

  /// Resolves overlaps until `count` more rules have been made. Returns false if the system is complete.
  bool go_on(std::size_t count);

  /// The irreducible word `prefix` times `word`, reduced.
  [[nodiscard]] Letters reduce(Letters prefix, LettersView word) const;

  /// The rules in force; an empty left side marks one that was withdrawn.
  [[nodiscard]] const std::vector<Equation>& rules() const { return rules_; }

 private:
  struct Longer {
    bool operator()(const Equation& x, const Equation& y) const {
      return x.left.size() + x.right.size() > y.left.size() + y.right.size();
    }
  };

  bool simplify(Equation& equation) const;
  std::uint32_t& rule_at(LettersView left);
  void insert(const Equation& rule, std::vector<Equation>& withdrawn);
  void overlap(const Equation& x, const Equation& y);

  Inverses inverses_;
  Effort* effort_;
  std::vector<Equation> rules_;
  std::size_t overlapped_ = 0;
  std::priority_queue<Equation, std::vector<Equation>, Longer> pending_;
  List children_;  ///< A trie of the left sides, read backwards.
  List ends_;      ///< By node: the rule that ends there.
};

}  // namespace britton::detail
