// Numbers and nodes as they lie in flat arrays. The same for every launcher, so the host can read a copy.
#pragma once

#include <cstdint>

#include "kernels/launch/index.hpp"

namespace britton::detail::flat {

constexpr std::int64_t tag = std::int64_t{1} << 62;

/// A machine word if fits_word holds, and otherwise a compact marking: a span of edges, lowest first, whose
/// top digit is positive. `bits` has the sign of the value, so small values compare with all others by it.
struct Value {
  std::int64_t bits = 0;

  static constexpr Index max_support = (Index{1} << 30) - 2;

  BRITTON_HD static Value marking(Span edges, int sign) {
    return {sign * (tag | std::int64_t{edges.size} << 32 | edges.begin)};
  }
  /// The valuation of zero; no arithmetic takes it.
  BRITTON_HD static Value infinite() { return {tag - 1}; }

  [[nodiscard]] BRITTON_HD bool is_small() const { return fits_word(bits); }
  [[nodiscard]] BRITTON_HD bool is_infinite() const { return bits == tag - 1; }
  [[nodiscard]] BRITTON_HD int sign() const { return sign_of(bits); }
  [[nodiscard]] BRITTON_HD Span edges() const {
    if (is_small()) return {};
    const std::int64_t packed = magnitude(bits) - tag;
    return {static_cast<Index>(packed), static_cast<Index>(packed >> 32)};
  }
  BRITTON_HD Value operator-() const { return {-bits}; }
};

/// The power q^e. It is e itself where that is a machine word, and else the number of the stored node
/// q^|e|, with the sign of e. Negative e occur in sums over Z[1/q], never in an integer's marking.
struct Node {
  std::int64_t bits = 0;

  BRITTON_HD static Node stored(Index number, int sign) { return {sign * (tag | number)}; }
  [[nodiscard]] BRITTON_HD bool is_small() const { return fits_word(bits); }
  [[nodiscard]] BRITTON_HD Index number() const { return static_cast<Index>(magnitude(bits)); }
};

struct Edge {
  Node node;
  std::int32_t digit = 0;
  std::int32_t residue =
      0;  ///< In the top edge of an integer's marking: its residue modulo the circuit's modulus.
};

/// mantissa * q^exponent
struct Summand {
  Value mantissa;
  Value exponent;
};

}  // namespace britton::detail::flat
