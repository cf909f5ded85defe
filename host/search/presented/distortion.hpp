// Finds relators of the form u v^m u^-1 = v^n with |m| != |n|. If v has infinite order, the group is then not
// hyperbolic: there such an element has a positive translation length, which conjugate elements share.
#pragma once

#include "host/automata/effort.hpp"
#include "host/automata/letters.hpp"

namespace britton::detail {

struct Distortion {
  Letters element;  ///< v, which is a proper subword of the cyclic relator.
  std::int64_t m;
  std::int64_t n;
  std::size_t relator;
};

/// Goes on for as long as `visit` returns true. It takes about the square of each relator's length. Throws
/// Exhausted.
void for_each_distorted_element(const LetterPresentation& presentation, Effort& effort,
                                const std::function<bool(const Distortion&)>& visit);

/// True only if every proper subword of this relator has infinite order in the group.
bool survives_in_its_relator(const LetterPresentation& presentation, std::size_t relator, Effort& effort);

}  // namespace britton::detail
