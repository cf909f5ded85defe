// Declares the searches that take turns on a presentation. When a search is given more steps, it goes on from
// where it was. Its results depend on nothing but the presentation and those steps.
#pragma once

#include "host/search/hyperbolic/automatic.hpp"
#include "host/search/presented/finding.hpp"

namespace britton::detail {

/// What the searches work on.
struct Subject {
  explicit Subject(Presentation given);

  Presentation presentation;
  Lettering lettering;
  bool is_torsion_free;  ///< As far as the number and form of the relators show.
  /// In that lettering, unless the presentation is too large for it. Then `too_large` says why.
  std::optional<LetterPresentation> spelt;
  std::string too_large;

  /// Each is set once, by its search, and is what a search for thin bigons runs on.
  std::shared_ptr<const Automatic> structure;
  std::shared_ptr<const Automatic> other_structure;
  /// From a file: the structure, and the differences with which hyperbolicity was proved. That proof replaces
  /// them.
  std::optional<Structure> stored;
  std::vector<Letters> differences;
};

struct SearchReport {
  std::vector<Finding> findings;
  std::function<std::string()> describe;  ///< What it is doing, if there is more to say than its name.
  std::string unproved;                   ///< What it has not achieved if it is stopped now.
};

/// Goes on until its effort has spent so many steps in all. Returns whether there is more to do, and throws
/// Exhausted.
using GoOn = std::function<bool(std::uint64_t steps)>;
/// Its arguments outlive the search. It returns nothing if it has finished at once.
using StartSearch = GoOn (*)(Subject&, Effort&, SearchReport&);

/// Dehn's algorithm, the abelianisation, a relator that no hyperbolic group has, and Magnus's method. These
/// alone take a presentation of any size, and take no turns.
GoOn try_small_cancellation(Subject& subject, Effort& effort, SearchReport& report);
GoOn abelianise(Subject& subject, Effort& effort, SearchReport& report);
GoOn refute_by_a_relator(Subject& subject, Effort& effort, SearchReport& report);
GoOn note_one_relator(Subject& subject, Effort& effort, SearchReport& report);

GoOn complete_shortlex(Subject& subject, Effort& effort, SearchReport& report);
/// In the order of a KBMAG record, or else with the first generator greatest; and with the last one greatest.
GoOn complete_recursively(Subject& subject, Effort& effort, SearchReport& report);
GoOn complete_recursively_reversed(Subject& subject, Effort& effort, SearchReport& report);
GoOn enumerate_elements(Subject& subject, Effort& effort, SearchReport& report);

GoOn find_actions(Subject& subject, Effort& effort, SearchReport& report);
GoOn find_projective_actions(Subject& subject, Effort& effort, SearchReport& report);

GoOn find_structure(Subject& subject, Effort& effort, SearchReport& report);
GoOn find_other_structure(Subject& subject, Effort& effort, SearchReport& report);
GoOn find_thin_bigons(Subject& subject, Effort& effort, SearchReport& report);
GoOn find_other_thin_bigons(Subject& subject, Effort& effort, SearchReport& report);

}  // namespace britton::detail
