// Says how numbers and markings are stored in plain arrays. The layout is the same for every launcher, so the
// host can read a copy of a device's arrays.
#pragma once

#include <cstdint>

#include "kernels/launch/index.hpp"

namespace britton::detail::bulk {

/// A machine word if fits_word holds. Any other number is ±(H + low), where H is a stored marking and a
/// multiple of the Unit, and `low` is within half a unit. So numbers that differ a little share their
/// marking, and equal numbers have equal bits. `bits` has the sign of the value, and orders values that are
/// small or share a marking.
struct Value {
  std::int64_t bits = 0;

  static constexpr Index max_markings = (Index{1} << 30) - 1;

  BRITTON_HD static Value large(Index marking, std::int64_t low) {
    return {tag + (std::int64_t{marking} << 32) + bias + low};
  }
  /// The valuation of zero; no arithmetic takes it.
  BRITTON_HD static Value infinite() { return {tag - 1}; }

  [[nodiscard]] BRITTON_HD bool is_small() const { return fits_word(bits); }
  [[nodiscard]] BRITTON_HD bool is_infinite() const { return bits == tag - 1; }
  [[nodiscard]] BRITTON_HD int sign() const { return sign_of(bits); }
  BRITTON_HD Value operator-() const { return {-bits}; }

  /// The number of H, or no_index.
  [[nodiscard]] BRITTON_HD Index marking() const {
    return is_small() ? no_index : static_cast<Index>((magnitude(bits) - tag) >> 32);
  }
  /// The value less ±H.
  [[nodiscard]] BRITTON_HD std::int64_t word() const {
    return is_small() ? bits : sign() * ((magnitude(bits) & 0xffffffff) - bias);
  }

 private:
  static constexpr std::int64_t tag = std::int64_t{1} << 62;
  static constexpr std::int64_t bias = std::int64_t{1} << 31;
};

/// The largest power of the base up to 2^31.
struct Unit {
  std::int64_t size = 1;
  std::int64_t exponent = 0;

  constexpr explicit Unit(std::int64_t base = 2) {
    for (; size * base <= std::int64_t{1} << 31; ++exponent) size *= base;
  }

  [[nodiscard]] BRITTON_HD bool holds(std::int64_t low) const {
    return -(size / 2) <= low && low < size - size / 2;
  }
  /// The number that it holds and that is congruent to x.
  [[nodiscard]] BRITTON_HD std::int64_t low_part(std::int64_t x) const {
    return floor_mod(x + size / 2, size) - size / 2;
  }
};

/// digit * base^exponent. The exponents are the nodes of the power circuit. Negative ones occur in sums over
/// Z[1/q], never in an integer.
struct Edge {
  Value exponent;
  std::int32_t digit = 0;

  [[nodiscard]] BRITTON_HD bool equals(const Edge& other) const {
    return exponent.bits == other.exponent.bits && digit == other.digit;
  }
};

/// The compact digits of a positive number, lowest first. No two markings have one value, and the exponents
/// of a marking use only markings with lower numbers.
struct Marking {
  Span edges;             ///< Empty if the marking is dead: another thread had stored the same one first.
  std::int64_t word = 0;  ///< Its value if that is an integer below 2^62, and else 0.
  Index storeys = 0;      ///< How often one can pass to the top exponent. It never falls as the value grows.
  Index rank = no_index;  ///< Among the long markings, if it is one.
};

/// One team may work through a marking of so many digits, if the circuit allows any.
constexpr Index most_short_digits = 256;

/// mantissa * base^exponent
struct Summand {
  Value mantissa;
  Value exponent;
};

}  // namespace britton::detail::bulk
