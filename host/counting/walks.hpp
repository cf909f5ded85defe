// Counts the walks on a Cayley graph that start at the identity. The counts are exact at any size.
#pragma once

#include <gmpxx.h>

#include <array>
#include <span>
#include <vector>

namespace britton::detail {

/// For one length: how many walks end at each element of a ball.
class Walks {
 public:
  /// Those of length 0.
  Walks() = default;

  /// With one step more. `edges` has the targets of each element's letters, and those past `elements` are
  /// left out.
  [[nodiscard]] Walks extended(std::span<const std::uint32_t> edges, std::size_t letters,
                               std::size_t elements) const;

  /// The pairs of one of its walks and one of the other's that end at the same element. The other's ball is
  /// no smaller.
  [[nodiscard]] mpz_class meetings(const Walks& other) const;

  [[nodiscard]] double bytes_each() const { return static_cast<double>(limbs_ * sizeof(mp_limb_t)); }

 private:
  mpz_class all_ = 1;  ///< The number of all words of this length, which bounds every count.
  std::size_t limbs_ = 1;
  std::vector<mp_limb_t> counts_{1};  ///< So many limbs for each element.
};

/// Finds the numbers of freely reduced trivial words from those of all trivial words.
///
/// Let A be the sum of the d letters in the group ring, and R(k) the sum of the reduced words of length k.
/// Then R(k + 1) = A R(k) - c R(k - 1), where c is d for k = 1, and d - 1 from then on.
class ReducedWords {
 public:
  explicit ReducedWords(std::size_t letters) : letters_(letters) {}

  /// For the lengths 0, 1, 2, ... in turn.
  mpz_class next(const mpz_class& words);

 private:
  std::size_t letters_;
  /// For the last two lengths n: the coefficient of 1 in R(k) A^(n - k), for each k up to n.
  std::array<std::vector<mpz_class>, 2> rows_;
};

}  // namespace britton::detail
