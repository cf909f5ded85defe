// Changes the generators of a presentation by Tietze's transformations, which leave the group the same.
#pragma once

#include "host/automata/effort.hpp"
#include "host/automata/letters.hpp"

namespace britton::detail {

/// A presentation, with an isomorphism to a given one in both directions.
struct Respelling {
  /// The given presentation itself.
  explicit Respelling(LetterPresentation given);

  /// Of all relators.
  [[nodiscard]] std::size_t length() const;

  LetterPresentation presentation;
  std::vector<Letters> images;    ///< By given letter: a word in the new ones.
  std::vector<Letters> meanings;  ///< By new letter: a word in the given ones.
};

/// Those with one generator fewer, which a relator expresses in the others. The shortest come first.
std::vector<Respelling> with_one_generator_fewer(const Respelling& from, Effort& effort);

/// Those with a new last generator, which names a subword of the relators. The shortest come first, and there
/// are at most `count`.
std::vector<Respelling> with_a_subword_named(const Respelling& from, std::size_t count, Effort& effort);

}  // namespace britton::detail
