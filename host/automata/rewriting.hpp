// Runs Knuth-Bendix completion, and takes short equations first. Completion seldom ends, but its rules are
// useful before it does.
//
// It works in passes. A pass finds the overlaps of the new rules through their index, and puts the resulting
// equations into a pool. It then makes rules of the shortest equations in the pool, and builds the index
// again. Overlaps that are much longer than the equations now in turn wait for a later pass.
#pragma once

#include <map>
#include <memory>

#include "host/automata/ordering.hpp"
#include "host/automata/rules.hpp"

namespace britton::detail {

/// All methods throw Exhausted. After that, only rules() may be used.
class Rewriting {
 public:
  Rewriting(LetterPresentation presentation, Ordering ordering, Effort& effort);

  /// Makes rules of true equations at once, unless they follow by reduction. Returns whether it made any.
  bool add(const std::vector<Equation>& equations);

  /// One pass. Returns false if the system is complete, which it has then checked on all overlaps and
  /// relators: equal elements reduce to one word.
  bool go_on();

  /// With those that have been withdrawn since.
  [[nodiscard]] std::size_t rules_made() const { return made_; }

  /// No left side occurs in another.
  [[nodiscard]] const std::shared_ptr<const Rules>& rules() const { return rules_; }

  /// Reduces the product of two words by the rules of the moment, as Differences needs.
  [[nodiscard]] std::function<Letters(Letters, LettersView)> reducer();

 private:
  /// Equations with the same two lengths, end to end.
  struct Queue {
    Letters letters;
    std::size_t taken = 0;
  };
  using Lengths = std::pair<std::size_t, std::size_t>;  ///< Of both sides, and of the left side.

  /// A rule has been overlapped, as the first of two, with those made before `seen`, up to `reach` letters.
  struct History {
    std::size_t made = 0;  ///< How many rules were made before it.
    std::size_t seen = 0;
    std::size_t reach = 0;
  };

  bool simplify(Equation& equation);
  void postpone(const Equation& equation);
  std::vector<Equation> shortest_postponed(std::size_t count);
  std::vector<Equation> insert(std::vector<Equation> equations);
  template <class Visit>
  bool for_each_overlap(std::size_t longest, std::uint64_t steps, Visit visit);
  bool is_complete();

  LetterPresentation presentation_;
  Ordering ordering_;
  Effort* effort_;
  std::shared_ptr<const Rules> rules_;
  std::size_t made_ = 0;
  std::vector<History> histories_;  ///< By rule.
  std::size_t reach_ = 0;           ///< The longest overlaps that are in turn.
  bool is_caught_up_ = true;        ///< Whether the last pass got to all of those.
  std::map<Lengths, Queue> pool_;
  std::size_t pooled_ = 0;   ///< In letters.
  std::size_t longest_ = 0;  ///< A recursive order gives up a word that grows past this.
  List states_;
};

}  // namespace britton::detail
