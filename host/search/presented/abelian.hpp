// Calculates in the abelianisation of a presented group, as a product of cyclic groups. Exponents may be
// towers.
#pragma once

#include "host/groups/forms.hpp"

namespace britton::detail {

/// For each generator that occurs in it.
std::map<Generator, std::int64_t> exponent_sums(WordView relator);

/// Immutable.
class Abelianisation {
 public:
  /// Diagonalises the matrix of exponent sums. Throws Exhausted.
  Abelianisation(Generator rank, const std::vector<Word>& relators, Effort& effort);

  /// Of the word's image; nothing if it is infinite.
  [[nodiscard]] std::optional<mpz_class> order(Workspace& workspace, Syllable word) const;

  [[nodiscard]] const std::vector<mpz_class>& moduli() const { return moduli_; }

 private:
  using Row = std::vector<mpz_class>;

  void clear_cross(std::vector<Row>& rows, std::size_t pivot, Effort& effort);

  Row moduli_;                ///< Of the cyclic factors, with 0 for Z.
  std::vector<Row> columns_;  ///< For each factor, the image of each generator in it.
};

/// A finitely generated abelian group, in the one form that it has.
struct AbelianInvariants {
  std::size_t free_rank = 0;
  /// Each order of cyclic factors, with their number. It divides the next.
  std::vector<std::pair<mpz_class, std::size_t>> torsion;

  /// Nothing if it is infinite.
  [[nodiscard]] std::optional<mpz_class> order() const;
  /// One word, such as 1 or Z^2xZ/2x(Z/6)^3.
  [[nodiscard]] std::string text() const;
};

/// Generators that no relator links are taken apart, so that thousands of them cost little. Throws Exhausted.
AbelianInvariants abelian_invariants(const Presentation& presentation, Effort& effort);

/// Whether the commutator of every two generators is among the relators.
bool has_all_commutators(const Presentation& presentation);

/// Whether the commutators of all generators are simplified to nothing. Throws Exhausted.
bool is_seen_to_be_abelian(Forms& forms, Effort& effort);

}  // namespace britton::detail
