// The stages for flat words in a presented group. They work on the letters themselves, where the solver would
// first make a program of them.
#pragma once

#include "host/search/presented/search.hpp"

namespace britton::detail {

/// For a group without relators, in which it decides every word.
std::unique_ptr<WordStage> by_free_reduction();

/// Follows a word through a coset table that the searches have found by now; it starts none. The table of all
/// elements decides every word, and any other refutes those that move its first point.
std::unique_ptr<WordStage> by_coset_table(const PresentedGroup& group);

/// For `reduce`, by the best method with shortlex forms that the searches have found by now.
std::unique_ptr<ShortForms> shortlex_forms(const PresentedGroup& group);

}  // namespace britton::detail
