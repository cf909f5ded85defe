// Calculates in the abelianisation of a presented group, as a product of cyclic groups. Exponents may be
// towers.
#pragma once

#include "host/groups/forms.hpp"

namespace britton::detail {

/// Immutable.
class Abelianisation {
 public:
  /// Diagonalises the matrix of exponent sums. Throws Exhausted.
  Abelianisation(Generator rank, const std::vector<Word>& relators, Effort& effort);

  /// Of the word's image; nothing if it is infinite.
  [[nodiscard]] std::optional<mpz_class> order(Workspace& workspace, Syllable word) const;

 private:
  using Row = std::vector<mpz_class>;

  void clear_cross(std::vector<Row>& rows, std::size_t pivot, Effort& effort);

  Row moduli_;                ///< Of the cyclic factors, with 0 for Z.
  std::vector<Row> columns_;  ///< For each factor, the image of each generator in it.
};

/// Whether the commutators of all generators are simplified to nothing. Throws Exhausted.
bool is_seen_to_be_abelian(Forms& forms, Effort& effort);

}  // namespace britton::detail
