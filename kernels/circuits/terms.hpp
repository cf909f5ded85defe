// Provides what the two forms of a short compaction share (thread_digits.hpp and warp_digits.hpp): a number
// as a list of terms, and the step from one place to the next.
#pragma once

#include "kernels/circuits/short_markings.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

/// Exponents are added while a product is being built, in a second list of this size.
constexpr Index most_exponent_digits = 32;

/// factor (word base^place + marking), as terms with ascending exponents. The word is cut into pieces of
/// `width` places, none of which may lie above an edge.
class TermList {
 public:
  /// No terms.
  TermList() = default;

  /// The factor is at most 2^20, and the width at most that of the unit.
  BRITTON_HD TermList(const CircuitView& circuit, Index width, std::int64_t factor, std::int64_t word,
                      std::int64_t place, Span edges)
      : circuit_(&circuit), factor_(factor), word_(word), place_(place), edges_(edges), width_(width) {
    while (pieces_ * width < circuit.powers.size && circuit.powers[pieces_ * width] <= magnitude(word))
      ++pieces_;
  }

  [[nodiscard]] BRITTON_HD Index size() const { return pieces_ + edges_.size; }

  [[nodiscard]] BRITTON_HD Value exponent(Index i) const {
    return i < pieces_ ? Value{place_ + i * width_} : edge(i).exponent;
  }

  [[nodiscard]] BRITTON_HD std::int64_t coefficient(Index i) const {
    if (i >= pieces_) return factor_ * edge(i).digit;
    return factor_ * (pieces_ == 1 ? word_ : word_ / circuit_->powers[i * width_] % circuit_->powers[width_]);
  }

 private:
  [[nodiscard]] BRITTON_HD const Edge& edge(Index i) const {
    return circuit_->edges[edges_.begin + i - pieces_];
  }

  const CircuitView* circuit_ = nullptr;
  std::int64_t factor_ = 0;
  std::int64_t word_ = 0;
  std::int64_t place_ = 0;
  Span edges_;
  Index width_ = 0;
  Index pieces_ = 0;
};

/// What passes from one place to the next, when terms are turned into compact digits from the lowest up.
///
/// Neighbouring non-zero digits have one sign, and are called a cluster. The sign is plus if the next
/// ordinary digit above them is 0, and minus if that is q - 1; so they wait in their ordinary form until one
/// of those comes.
struct Carry {
  std::int64_t amount = 0;
  bool has_cluster = false;  ///< Whether one is waiting.

  /// What a place gives: an ordinary digit for the cluster, or that cluster's sign, or nothing.
  struct Step {
    std::int16_t digit = 0;
    std::int8_t sign = 0;
  };

  /// As one word, which lanes can exchange and compare.
  [[nodiscard]] BRITTON_HD std::int64_t bits() const { return 2 * amount + (has_cluster ? 1 : 0); }
  BRITTON_HD static Carry of(std::int64_t bits) { return {bits >> 1, (bits & 1) != 0}; }

  /// If not, the places up to the next term give nothing.
  [[nodiscard]] BRITTON_HD bool is_open() const { return amount != 0 || has_cluster; }

  BRITTON_HD Step step(std::int64_t q) {
    const std::int64_t digit = q == 2 ? amount & 1 : floor_mod(amount, q);
    amount = q == 2 ? amount >> 1 : (amount - digit) / q;
    const bool ends = has_cluster && (digit == 0 || digit == q - 1);
    has_cluster = !ends && digit != 0;
    if (!ends) return {static_cast<std::int16_t>(digit)};
    amount += digit == 0 ? 0 : 1;
    return {0, static_cast<std::int8_t>(digit == 0 ? 1 : -1)};
  }
};

/// The compact digit for an ordinary one in a negative cluster. Each borrows from the next.
BRITTON_HD inline std::int16_t negated(std::int16_t digit, bool is_first, std::int64_t q) {
  return static_cast<std::int16_t>(digit + (is_first ? 0 : 1) - q);
}

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
