// Finds the unique form of a short word of G(m,n) or BS(m,n) in machine words, in one pass and with no
// allocation. The forms are those of normal_form.hpp, which takes the words that are out of reach here.
#pragma once

#include "host/groups/word_stage.hpp"

namespace britton::detail {

/// For t a^m t^-1 = a^n and b a b^-1 = t.
/// The solver on power circuits has other forms than the one that writes exponents out. `has_shape` asks for
/// those.
std::unique_ptr<ShortForms> baumslag_short_forms(std::int64_t m, std::int64_t n, bool has_shape);

}  // namespace britton::detail
