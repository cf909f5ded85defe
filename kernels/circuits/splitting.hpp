// Splits a number into a marking and a machine word. The arithmetic of teams and the arithmetic in
// bulk both use this.
#pragma once

#include "kernels/circuits/circuit.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

/// Signed digits of a machine word, few of them non-zero; the circuit's own digits need not be these.
class WordDigits {
 public:
  BRITTON_HD WordDigits(std::int64_t x, std::int64_t base) : rest_(x), base_(base) {}

  BRITTON_HD bool next(Edge& edge) {
    if (rest_ == 0) return false;
    place_ += remove_factors(rest_, base_);
    const std::int64_t digit = base_ == 2 ? 2 - (rest_ & 3) : rest_ % base_;
    rest_ -= digit;
    edge = {{place_}, static_cast<std::int32_t>(digit)};
    return true;
  }

 private:
  std::int64_t rest_;
  std::int64_t base_;
  std::int64_t place_ = 0;
};

/// A multiple of the unit, not negative: a marking, plus or minus another, plus a machine word. Either
/// marking may be no_index.
struct HighSum {
  std::int64_t word = 0;
  Index larger = no_index;
  std::int32_t smaller = 0;  ///< Its number plus one, with its sign.

  [[nodiscard]] BRITTON_HD Index other() const { return static_cast<Index>(magnitude(smaller) - 1); }
  [[nodiscard]] BRITTON_HD int other_sign() const { return sign_of(smaller); }
};

/// x + y = sign (high + low). Many sums with one long number have the same `high`.
struct SplitSum {
  HighSum high;
  std::int64_t low = 0;
  int sign = 0;
};

/// For a sum that add_easily has refused.
BRITTON_HD inline SplitSum split_sum(const CircuitView& circuit, Value x, Value y, const Team& team = {}) {
  const bool x_leads = circuit.compare(Value{magnitude(x.bits)}, Value{magnitude(y.bits)}, team) >= 0;
  const Value larger = x_leads ? x : y;
  const Value smaller = x_leads ? y : x;
  const std::int64_t word = larger.sign() * (x.word() + y.word());
  const std::int64_t low = circuit.unit.low_part(word);
  const int other = larger.sign() * smaller.sign() * static_cast<std::int32_t>(smaller.marking() + 1);
  return {{word - low, larger.marking(), other}, low, larger.sign()};
}

/// Compact digits as sign * high + low, where `low` is those below the unit. It can be past half a unit. All
/// digits of a number that is no integer count as high.
struct SplitDigits {
  Index first_high = 0;
  int sign = 0;
  std::int64_t low = 0;
  std::int64_t word = 0;  ///< As Marking::word.
  bool needs_marking = false;
};

/// `digit` gives each of `count` as an Edge. At most a machine word's worth of them is read.
template <class Digit>
BRITTON_HD SplitDigits split_digits(const CircuitView& circuit, const Team& team, Index count,
                                    const Digit& digit) {
  if (count == 0) return {};
  const Edge top = digit(count - 1);
  SplitDigits split{0, sign_of(top.digit), 0, 0, true};
  if (digit(0).exponent.bits < 0) return split;
  const auto term = [&](Index i) {
    const Edge edge = digit(i);
    return Wide{edge.digit} * circuit.powers[static_cast<Index>(edge.exponent.bits)];
  };
  split.first_high =
      find_first(team, count, [&](Index i) { return digit(i).exponent.bits >= circuit.unit.exponent; });
  split.low = static_cast<std::int64_t>(sum(team, split.first_high, term));
  // Compact digits are worth between a half and twice their top one.
  if (top.exponent.bits >= circuit.powers.size || magnitude(term(count - 1)) >> 63 != 0) return split;
  const std::uint64_t high =
      sum(team, count - split.first_high, [&](Index i) { return split.sign * term(split.first_high + i); });
  if (high < 2 * word_bound) split.word = static_cast<std::int64_t>(high);
  split.needs_marking = high >= word_bound / 2;
  return split;
}

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
