// Defines Int, the small handle by which the host refers to an integer on a power circuit. It also defines
// sums of powers whose exponents are such integers.
#pragma once

#include <cstdint>
#include <vector>

#include "host/base/hash.hpp"

namespace britton::detail {

/// An integer of one Circuit: `high` names the nearest multiple of q^K, the largest power of the base in a
/// machine word, with its sign, and `low` is the rest. A tie leaves `low` the sign of the number. Equal
/// values have equal fields, and adding a small number to a tower nearly always changes `low` alone. Int{n}
/// is valid in every base for |n| < 2^31; Circuit::integer takes any n.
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

}  // namespace britton::detail
