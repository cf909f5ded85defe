#include "host/groups/baumslag/cyclic_residues.hpp"

#include <algorithm>

#include "host/groups/group.hpp"
#include "host/numbers/ordinary.hpp"
#include "host/words/rotations.hpp"
#include "kernels/launch/machine.hpp"

namespace britton::detail {
namespace {

/// Equal ordinary digits, side by side.
struct DigitRun {
  std::int64_t digit = 0;
  Int length;

  bool operator==(const DigitRun&) const = default;
};

/// The h ordinary digits of a residue, round a circle. The first run starts at digit `start`.
struct Necklace {
  std::vector<DigitRun> runs;
  Int start;
};

/// x modulo base^h - 1, in [0, base^h - 1).
Int fold(Circuit& circuit, Int x, Int h) {
  const Int modulus = circuit.add(circuit.shift(Int{1}, h), Int{-1});
  Terms terms = circuit.digits(x);
  try {
    for (Term& term : terms) {
      for (int i = 0; i < 4 && !circuit.less(term.exponent, h); ++i)
        term.exponent = circuit.subtract(term.exponent, h);
      term.exponent = modulo(circuit, term.exponent, h);
    }
  } catch (const QueryError&) {
    throw Undecided(
        "a residue modulo q^h - 1 is out of reach when both h and an exponent of q are this large");
  }
  // The sum is a few times the modulus at most, and what lies above digit h goes round to the bottom.
  for (x = circuit.sum(terms); x.sign() < 0 || circuit.less(modulus, x);) {
    const Int low = circuit.residue_by_power(x, h);
    x = circuit.add(low, circuit.shift(circuit.subtract(x, low), -h));
  }
  return x == modulus ? Int{} : x;
}

Necklace necklace(Circuit& circuit, Int x, Int h) {
  const std::int64_t base = circuit.base();
  Necklace result;
  std::vector<DigitRun>& runs = result.runs;
  const auto add_run = [&](std::int64_t digit, Int length) {
    if (length.is_zero()) return;
    if (runs.empty() || runs.back().digit != digit) runs.push_back({digit, {}});
    runs.back().length = circuit.add(runs.back().length, length);
  };
  Int place;
  std::int64_t borrow = 0;
  for (const Term& term : circuit.digits(fold(circuit, x, h))) {
    add_run(borrow * (base - 1), circuit.subtract(term.exponent, place));
    place = term.exponent;
    const std::int64_t digit = term.coefficient - std::exchange(borrow, term.coefficient < 0 ? 1 : 0);
    if (place == h) break;  // A compact form may have one digit more, which only repays the borrow.
    add_run(digit + borrow * base, Int{1});
    place = circuit.add(place, Int{1});
  }
  add_run(0, circuit.subtract(h, place));
  if (runs.size() > 1 && runs.front().digit == runs.back().digit) {
    result.start = -runs.back().length;
    runs.front().length = circuit.add(runs.front().length, runs.back().length);
    runs.pop_back();
  }
  return result;
}

}  // namespace

Int times_power(Circuit& circuit, Int x, std::int64_t q, Int e) {
  if (q < 0 && circuit.is_odd(e)) x = -x;
  return magnitude(q) == 1 ? x : circuit.shift(x, e);
}

std::optional<Int> find_rotation(Circuit& circuit, Int r, Int s, std::int64_t q, Int h) {
  Int period = h;
  if (q < 0) {
    // Times q^h + 1, the modulus is |q|^2h - 1. An odd rotation then changes the sign too.
    r = circuit.add(r, times_power(circuit, r, q, h));
    s = circuit.add(s, times_power(circuit, s, q, h));
    period = circuit.add(h, h);
  }
  const Necklace from = necklace(circuit, r, period);
  for (const bool odd : {false, true}) {
    if (odd && q > 0) break;
    const Necklace to = necklace(circuit, odd ? -s : s, period);
    Int place = from.start;
    std::size_t passed = 0;
    for (const std::size_t rotation : matching_rotations(from.runs, to.runs)) {
      for (; passed < rotation; ++passed) place = circuit.add(place, from.runs[passed].length);
      Int j = from.runs.size() == 1 ? Int{odd ? 1 : 0} : circuit.subtract(to.start, place);
      if (q < 0 && circuit.is_odd(j) != odd) continue;
      while (j.sign() < 0) j = circuit.add(j, h);
      while (!circuit.less(j, h)) j = circuit.subtract(j, h);
      return j;
    }
  }
  return std::nullopt;
}

std::optional<Int> exact_quotient(Circuit& circuit, Int x, Int d) {
  if (x.is_zero() || d.abs() == Int{1}) return d.sign() < 0 ? -x : x;
  const std::uint64_t most_digits = circuit.budget().limits().digits;
  if (const std::optional<mpz_class> divisor = to_ordinary(circuit, d, most_digits)) {
    // Zeros at the low end matter only as far as d shares factors with the base.
    const Int zeros = circuit.max(Int{}, circuit.add(circuit.valuation(x), Int{-64}));
    if (const std::optional<mpz_class> dividend =
            to_ordinary(circuit, circuit.shift(x, -zeros), most_digits)) {
      if (*dividend % *divisor != 0) return std::nullopt;
      return circuit.shift(from_ordinary(circuit, *dividend / *divisor), zeros);
    }
    if (!modulo(circuit, x, d).is_zero()) return std::nullopt;
  }
  // Long division from the top, by the leading digits.
  const Term lead = circuit.digits(d).back();
  Terms quotient;
  for (std::size_t steps = 64 + 8 * circuit.digits(x).size(); !x.is_zero(); --steps) {
    if (circuit.less(x.abs(), d.abs())) return std::nullopt;
    if (steps == 0 || magnitude(lead.coefficient) != 1)
      throw Undecided("a quotient has too many digits to write down");
    const Term top = circuit.digits(x).back();
    quotient.push_back({circuit.subtract(top.exponent, lead.exponent), top.coefficient * lead.coefficient});
    x = circuit.subtract(
        x, circuit.shift(circuit.multiply(d, Int{quotient.back().coefficient}), quotient.back().exponent));
  }
  return circuit.sum(quotient);
}

}  // namespace britton::detail
