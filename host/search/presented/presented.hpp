// Makes the group for a presentation that belongs to no known family. Its methods are searched for when
// queries need them.
#pragma once

#include "host/search/presented/search.hpp"

namespace britton::detail {

/// It searches for methods when queries need them. Throws UsageError only over a structure file.
std::unique_ptr<GroupSpec> searched_group(const Presentation& presentation, const SearchOptions& options);

/// The letters of a searched group in shortlex order, each after a space. Empty for a family.
std::string letter_order(const GroupSpec& group);

/// What some findings prove together.
struct Knowledge {
  unsigned facts = 0;
  mpz_class order;                ///< With the fact `finite`.
  const Finding* best = nullptr;  ///< Of the complete methods.

  void add(const Finding& finding);
  [[nodiscard]] bool has(unsigned some_facts) const { return (facts & some_facts) != 0; }
};

/// What `info` says of a group.
struct Description {
  std::string method;
  std::string completeness = "yes";
  std::string order = "infinite";
  std::string forms{};  ///< For a searched group: what `reduce` prints.
};

/// For a searched group, this searches until there is a complete method or no search is left, and then a
/// little for the shortlex forms.
Description describe(const GroupSpec& group, Budget& budget);

/// An automaton for the shortlex forms, if the searches have one by a round of this measure. Else null.
const Automaton* shortlex_words(PresentedGroup& group, std::uint64_t last_round, Budget& budget);

}  // namespace britton::detail
