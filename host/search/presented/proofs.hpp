// Proves answers with nothing but a way to simplify words, whose results need not be unique. Each function
// throws Exhausted if its steps run out.
#pragma once

#include "host/groups/forms.hpp"

namespace britton::detail {

/// Whether the form of some rotation is empty. Incomplete rules often fail only where a word was cut open.
bool vanishes_cyclically(Forms& forms, List form, Effort& effort);

/// Looks for a conjugate of the us that is one of the vs, shortest conjugates first. Returns a z for which it
/// has simplified each z^-1 u z v^-1 to nothing.
std::optional<List> search_conjugator(Forms& forms, const std::vector<List>& us, const std::vector<List>& vs,
                                      Effort& effort);

/// The same in a free group, where it also says that there is none.
std::optional<List> free_conjugator(Forms& forms, const std::vector<List>& us, const std::vector<List>& vs,
                                    Effort& effort);

/// For unique forms in a recursive order with these ranks of the letters. True if the element, or a power of
/// it, has infinite order in a cyclic factor of the series that the order defines. That settles every element
/// of a polycyclic group whose rules collect.
bool is_infinite_in_series(Forms& forms, List form, LettersView ranks, Effort& effort);

/// For unique forms: the least power that is 1, or nothing once a power has a straight conjugate. For other
/// elements of infinite order it ends only with the effort.
std::optional<std::uint64_t> order_by_powers(Forms& forms, const List& form, Effort& effort);

/// Where only trivial words have the empty form, and every finite order divides one of some numbers. Nothing
/// stands for an infinite order.
std::optional<std::uint64_t> order_by_torsion(Forms& forms, const List& form, const List& multiples,
                                              Effort& effort);

/// For unique forms. True if the group is shown to be nilpotent with an infinite commutator subgroup. It is
/// then not automatic on any generators, by a theorem of Epstein and Holt.
bool is_nilpotent_and_not_virtually_abelian(Forms& forms, Effort& effort);

}  // namespace britton::detail
