// Searches for a shortlex automatic structure, and proves it correct (Epstein et al., Word Processing in
// Groups, chapters 5 and 6).
//
// It makes rewriting rules until their word differences stop growing, and then tries to build the automata.
// It adds the differences that the multipliers turn out to lack, and finally checks the axioms. If the
// attempt fails, it goes back to making rules.
#pragma once

#include <set>

#include "host/automata/differences.hpp"
#include "host/automata/rewriting.hpp"
#include "host/automata/structure.hpp"

namespace britton::detail {

class StructureSearch {
 public:
  StructureSearch(const LetterPresentation& presentation, Effort& effort);

  /// Goes on until the effort has spent `steps` in all. An automaton that would take it far past that is put
  /// off, and begun again by a later call. Throws Exhausted.
  std::optional<Structure> go_on(std::uint64_t steps);

  [[nodiscard]] bool is_checking_axioms() const { return attempt_ && attempt_->candidate; }

  /// What it is working on, and what it has not achieved if it ends there.
  [[nodiscard]] const std::string& stage() const { return stage_; }
  [[nodiscard]] const char* unproved() const { return unproved_; }

 private:
  /// u x = v
  struct Product {
    Letters u;
    Letter x;
    Letters v;
  };
  struct Attempt {
    std::size_t round = 0;
    std::size_t most_differences = 0;
    std::vector<Product> missed;
    std::optional<Differences> differences;
    std::optional<Automaton> words;
    /// Every accepted word has its products there, and only the axioms are left.
    std::optional<Structure> candidate;
    std::optional<WordMultipliers> composites;
  };

  void report(const char* unproved, std::string stage);
  Differences collect();
  void make_rules();
  bool find_differences();
  void build_multipliers();
  bool satisfies_axioms();
  void give_up_attempt();

  LetterPresentation presentation_;
  Effort* effort_;
  Rewriting rewriting_;
  bool is_complete_ = false;
  std::set<Letters> differences_before_;
  std::size_t rules_for_attempt_ = 0;
  std::size_t attempts_ = 0;
  std::optional<Attempt> attempt_;
  const char* unproved_ = "the word differences did not stop growing";
  std::string stage_;
};

}  // namespace britton::detail
