// Lets one team add markings of a bounded number of digits, and multiply them by powers of q. A tower has
// only one digit, so most numbers that outgrow a machine word still need no sort and no launch of their own.
#pragma once

#ifdef __CUDACC__
#include "kernels/circuits/warp_digits.hpp"
#else
#include "kernels/circuits/thread_digits.hpp"
#endif

namespace britton::detail::bulk::BRITTON_LAUNCHER {

/// An operation that meets a long marking, or finds no room, sets `failed`. All results are then meaningless,
/// though they are still values of the circuit. On a device the team is a warp, unless the circuit is closed.
class ShortArithmetic {
 public:
  BRITTON_HD ShortArithmetic(const OpenCircuit& open, const Team& lanes) : circuit(open), team(lanes) {}

  const OpenCircuit& circuit;
  const Team team;
  bool failed = false;

  [[nodiscard]] BRITTON_HD int compare(Value x, Value y) const { return circuit.compare(x, y, team); }

  BRITTON_HD Value add(Value x, Value y) {
    const Value sum{x.is_small() && y.is_small() ? x.bits + y.bits : word_bound};
    return sum.is_small() ? sum : add_large<most_short_digits>(x, y);
  }

  /// k factor base^e, which must be an integer, for a factor up to 2^20.
  BRITTON_HD Value scale(Value k, Value e, std::int64_t factor = 1) {
    if (k.bits == 0 || (e.bits == 0 && factor == 1)) return k;
    if (k.is_small() && e.is_small() && e.bits >= 0 && factor == 1 && scale_up(k.bits, circuit.base, e.bits))
      return k;
    return scale_large(k, e, factor);
  }

 private:
  BRITTON_HD Value fail() {
    failed = true;
    return {};
  }

  [[nodiscard]] BRITTON_HD bool can_take(Value x) const {
    return !failed && !circuit.is_closed && circuit.edges_of(x.marking()).size <= circuit.short_digits;
  }

  template <Index capacity>
  BRITTON_OUTLINED Value add_large(Value x, Value y) {
    if (Value sum; circuit.add_easily(x, y, sum)) return sum;
    if (!can_take(x) || !can_take(y)) return fail();
    const SplitSum split = split_sum(circuit, x, y, team);
    CompactDigits<capacity> digits(circuit, team);
    // The word is a multiple of the unit. If there are two markings it is at most one, and precedes every
    // edge.
    const std::int64_t sign = split.high.other_sign() < 0 ? -1 : 1;
    const TermList larger(circuit, 1, 1, 0, 0, circuit.edges_of(split.high.larger));
    const TermList rest(circuit, digits.width(), sign, sign * split.high.word / circuit.unit.size,
                        circuit.unit.exponent, circuit.edges_of(split.high.other()));
    if (!digits.add(larger, rest)) return fail();
    SplitDigits parts;
    const Value high = store_high(digits, parts);
    return failed ? Value{} : Value{split.sign * circuit.with_low(high, split.low).bits};
  }

  BRITTON_OUTLINED Value scale_large(Value k, Value e, std::int64_t factor) {
    if (k.is_small() && e.is_small() && e.bits < 0 && factor == 1) {
      const std::int64_t zeros = remove_factors(k.bits, circuit.base);
      scale_up(k.bits, circuit.base, greater<std::int64_t>(zeros + e.bits, 0));
      return k;
    }
    if (!can_take(k)) return fail();
    CompactDigits<most_short_digits> digits(circuit, team);
    const TermList terms(circuit, digits.width(), k.sign() * factor, k.sign() * k.word(), 0,
                         circuit.edges_of(k.marking()));
    if (!digits.add(terms, {})) return fail();
    shift(digits, e);
    SplitDigits parts;
    const Value high = store_high(digits, parts);
    return failed ? Value{} : add_large<most_short_digits>({parts.sign * high.bits}, {parts.low});
  }

  /// MultByPower: adds e to every exponent. Neighbours mostly share their marking, and then so do their sums.
  /// So the team adds e to one of them, the anchor, and each lane goes on from there if it can.
  BRITTON_HD void shift(CompactDigits<most_short_digits>& digits, Value e) {
    Value anchor;
    Value shifted_anchor = e;
    for (Index first = 0; first < digits.size() && !failed; first += team.size()) {
      const Index i = first + team.lane();
      const Value exponent = i < digits.size() ? digits(i).exponent : Value{};
      for (bool is_open = i < digits.size(); !failed;) {
        if (Value shifted; is_open && exponent.marking() == anchor.marking() &&
                           circuit.add_easily(shifted_anchor, {exponent.bits - anchor.bits}, shifted)) {
          digits.set_exponent(i, shifted);
          is_open = false;
        }
        const std::uint32_t open = team.ballot(is_open);
        if (open == 0) break;
        anchor = {team.from(trailing_zeros(open), exponent.bits)};
        shifted_anchor = add_large<most_exponent_digits>(e, anchor);
      }
    }
    team.meet();
  }

  /// The digits from the unit on, without their sign, in the form that with_low takes.
  template <Index capacity>
  BRITTON_HD Value store_high(const CompactDigits<capacity>& digits, SplitDigits& parts) {
    if (failed) return {};
    parts = split_digits(circuit, team, digits.size(), digits);
    if (!parts.needs_marking) return {parts.word};
    const auto digit = [&](Index i) {
      const Edge edge = digits(parts.first_high + i);
      return Edge{edge.exponent, parts.sign * edge.digit};
    };
    const Index marking = circuit.intern(team, digits.size() - parts.first_high, digit, parts.word);
    return marking == no_index ? fail() : Value::large(marking, 0);
  }
};

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
