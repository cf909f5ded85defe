// Integers as compact markings on a hash-consed power circuit (Mattes and Weiß, sections 3 and 4).
//
// A sum of d(e) q^e with |d(e)| < q is compact if the digit above a non-zero digit is zero, or has the same
// sign and is below q - 1 in size. Every integer has one compact form, and their order is lexicographic.
#pragma once

#include <tsl/robin_map.h>

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "host/base/budget.hpp"
#include "host/base/hash.hpp"

namespace britton::detail {

/// An integer of one Circuit. `low` is the value of its lowest compact digits, as many as fit a machine
/// word, and `high` names the marking of all the others, with the sign of the number. Equal values have
/// equal fields, and adding a small number to a tower nearly always changes `low` alone.
/// Int{n} is valid in every base for |n| < 2^31; Circuit::integer takes any n.
struct Int {
  std::int64_t low = 0;
  std::int32_t high = 0;

  [[nodiscard]] bool is_small() const { return high == 0; }
  [[nodiscard]] bool is_zero() const { return low == 0 && high == 0; }
  [[nodiscard]] int sign() const {
    const std::int64_t leading = is_small() ? low : high;
    return static_cast<int>(leading > 0) - static_cast<int>(leading < 0);
  }
  [[nodiscard]] Int abs() const { return sign() < 0 ? -*this : *this; }
  Int operator-() const { return {-low, -high}; }
  bool operator==(const Int&) const = default;
};

struct IntHash {
  std::size_t operator()(Int x) const { return mix_hash(mix_hash(0, x.low), x.high); }
};

/// coefficient * q^exponent
struct Term {
  Int exponent;
  std::int64_t coefficient = 0;

  bool operator==(const Term&) const = default;
};
using Terms = std::vector<Term>;

/// Owns the markings of its Ints. Costs count non-zero digits, never the size of a number. Operations
/// throw QueryError past the limit on the circuit, and TimeLimit. Not shared between threads.
class Circuit {
 public:
  static constexpr std::int64_t max_base = 32767;

  Circuit(std::int64_t base, Budget& budget);

  [[nodiscard]] std::int64_t base() const { return base_; }
  [[nodiscard]] Budget& budget() const { return *budget_; }
  [[nodiscard]] std::size_t edges() const { return terms_.size(); }

  Int integer(std::int64_t n) { return is_plain(n) ? Int{n} : add_slowly({}, n); }

  /// The sign of x - y. Follows one path down the circuit, and allocates nothing.
  [[nodiscard]] int compare(Int x, Int y) const {
    if (x.high != y.high) return compare_markings(x, y);
    return static_cast<int>(x.low > y.low) - static_cast<int>(x.low < y.low);
  }
  [[nodiscard]] bool less(Int x, Int y) const { return compare(x, y) < 0; }
  [[nodiscard]] Int min(Int x, Int y) const { return less(y, x) ? y : x; }
  [[nodiscard]] Int max(Int x, Int y) const { return less(x, y) ? y : x; }

  Int add(Int x, Int y) {
    if (x.high != 0 && y.high != 0 && x.high != -y.high) return add_markings(x, y);
    const std::int64_t low = x.low + y.low;
    const std::int32_t high = x.high + y.high;
    return is_plain(low) ? Int{low, high} : add_slowly({0, high}, low);
  }
  Int subtract(Int x, Int y) { return add(x, -y); }

  /// x * q^e, which must be an integer.
  Int shift(Int x, Int e);

  /// Costs the product of the numbers of digits.
  Int multiply(Int x, Int y);

  /// The largest e such that q^e divides x, which is not zero.
  [[nodiscard]] Int valuation(Int x) const;

  /// x mod m in [0, m), for m >= 1 (Lemma 25). Factors m by trial division if x is not small.
  std::int64_t residue(Int x, std::int64_t m);
  [[nodiscard]] bool is_odd(Int x) const;

  /// x mod q^e in [0, q^e), for e >= 0.
  Int residue_by_power(Int x, Int e);

  /// Appends terms that sum to x, in ascending order; the first may have a large coefficient.
  void append_terms(Int x, Terms& out) const;

  /// The compact digits of x, lowest first.
  Terms digits(Int x);

  /// Replaces any terms by the compact digits of their sum in Z[1/q], lowest first.
  void compact(Terms& terms);

  /// The sum of any terms, which must be an integer. Uses up `terms`.
  Int sum(Terms& terms);

 private:
  /// The high digits of a positive number.
  struct Marking {
    std::uint32_t begin = 0;
    std::uint32_t size = 0;
    std::int32_t same_hash = 0;  ///< The previous marking with this hash.
    std::uint32_t storeys = 0;   ///< How often one can pass to the top exponent; monotone in the value.
    bool odd = false;
  };

  /// Whether n leaves the top digit of `low` zero, so that it is compact beside every marking.
  [[nodiscard]] bool is_plain(std::int64_t n) const { return -plain_bound_ <= n && n <= plain_bound_; }
  [[nodiscard]] const Marking& marking(Int x) const;
  [[nodiscard]] std::span<const Term> high_terms(Int x) const;
  [[nodiscard]] int compare_markings(Int x, Int y) const;
  Int add_slowly(Int x, std::int64_t n);
  Int add_markings(Int x, Int y);
  std::int64_t gap(Int lower, Int upper);
  void compact_sorted(Terms& terms);
  Int intern(std::span<Term> digits);
  std::int64_t marking_residue(Int x, std::int64_t m);

  struct Modulus {
    std::int64_t totient = 0;
    tsl::robin_map<std::int32_t, std::int64_t> residues;
  };

  std::int64_t base_;
  Budget* budget_;
  std::vector<std::int64_t> powers_;  ///< q^0 ... q^K, where `low` holds K digits.
  std::int64_t plain_bound_;
  Terms terms_;
  std::vector<Marking> markings_;
  tsl::robin_map<std::uint64_t, std::int32_t> by_hash_;
  tsl::robin_map<std::int64_t, Modulus> moduli_;
};

}  // namespace britton::detail
