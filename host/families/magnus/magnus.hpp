// Solves the word problem of any one-relator group, by Magnus's breakdown. No polynomial bound is known for
// it.
//
// It decides more: whether a word lies in a Magnus subgroup, which is one on generators that leave out some
// generator of the relator. Such a subgroup is free on them, so the word is then rewritten in just one way.
// With no generator kept, that is the word problem. The question passes down the levels (levels.hpp), until
// the relator is a power, a product of two powers, or that of a Baumslag-Solitar group. Exponents and heights
// are numbers on a power circuit throughout.
#pragma once

#include <memory>

#include "host/families/magnus/levels.hpp"

namespace britton::detail {

/// One thread's.
class Magnus {
 public:
  /// The relator is cyclically reduced and not empty, and must outlive this.
  Magnus(Workspace& workspace, WordView relator);

  /// Throws Exhausted, and LimitError. The steps depend on the word alone.
  bool is_trivial(Syllable word, Effort& effort);

 private:
  Circuit& circuit() { return own_circuit_ ? *own_circuit_ : workspace_->circuit; }
  void start_afresh();
  Word written_out(Syllable word, Level& top, Effort& effort);

  Workspace* workspace_;
  WordView relator_;
  std::int64_t base_;
  std::optional<Circuit> own_circuit_;  ///< If the workspace's has another base.
  std::optional<Levels> levels_;
};

/// If not, the one-relator group has no torsion (Karrass, Magnus and Solitar).
bool is_proper_power(WordView relator);

}  // namespace britton::detail
