#include "host/numbers/circuit.hpp"

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <stdexcept>

#include "kernels/launch/machine.hpp"

namespace britton::detail {
namespace {

/// No carry crosses a gap of this many digits: 128 bits of accumulator, and the sign.
constexpr std::int64_t far = 256;

bool is_single_digit(std::int64_t coefficient, std::int64_t q) { return -q < coefficient && coefficient < q; }

/// Takes the lowest ordinary digit off `value`, rounding down.
std::int16_t take_digit(Wide& value, std::int64_t q) {
  Wide quotient = 0;
  if (q == 2) {
    quotient = value >> 1;
  } else if (fits_word(value)) {
    const auto word = static_cast<std::int64_t>(value);
    quotient = word / q - static_cast<int>(word % q < 0);
  } else {
    quotient = value / q - static_cast<int>(value % q < 0);
  }
  const auto digit = static_cast<std::int16_t>(value - quotient * q);
  value = quotient;
  return digit;
}

/// Turns ordinary digits, which end in two copies of the sign (0 or q - 1), into compact ones.
/// A run of non-zero compact digits has one sign, and the next ordinary digit 0 or q - 1 tells which.
void make_compact(std::vector<std::int16_t>& digits, std::int64_t q) {
  int carry = 0;
  for (std::size_t i = 0; i + 1 < digits.size(); ++i) {
    const int first = digits[i] + carry;
    if (first == 0 || first == q) {
      digits[i] = 0;
      continue;
    }
    std::size_t end = i + 1;
    while (digits[end] != 0 && digits[end] != q - 1) ++end;
    carry = digits[end] == 0 ? 0 : 1;
    digits[i] = static_cast<std::int16_t>(first - carry * q);
    for (++i; i < end; ++i) digits[i] = static_cast<std::int16_t>(digits[i] + carry * (1 - q));
    digits[end] = 0;
  }
  digits.pop_back();
}

std::uint64_t hash(std::span<const Term> terms) {
  std::uint64_t h = 0;
  for (const Term& term : terms) {
    h = mix_hash(mix_hash(h, term.exponent.low), std::int64_t{term.exponent.high} * 65536 + term.coefficient);
  }
  return h;
}

}  // namespace

Circuit::Circuit(std::int64_t base, Budget& budget)
    : base_(base), budget_(&budget), powers_{1}, markings_(1) {
  if (base < 2 || base > max_base) throw std::invalid_argument("the base of a power circuit is out of range");
  while (powers_.back() <= word_bound / base) powers_.push_back(powers_.back() * base);
  plain_bound_ = powers_.back() / (base + 1);
}

const Circuit::Marking& Circuit::marking(Int x) const {
  return markings_[static_cast<std::size_t>(std::abs(x.high))];
}

std::span<const Term> Circuit::high_terms(Int x) const {
  return std::span(terms_).subspan(marking(x).begin, marking(x).size);
}

int Circuit::compare_markings(Int x, Int y) const {
  int orientation = 1;
  while (x.high != y.high) {
    const int by_sign = sign_of(sign_of(x.high) - sign_of(y.high));
    if (by_sign != 0) return orientation * by_sign;
    orientation *= x.sign();
    if (marking(x).storeys != marking(y).storeys) {
      return marking(x).storeys < marking(y).storeys ? -orientation : orientation;
    }
    const auto xs = high_terms(x);
    const auto ys = high_terms(y);
    const auto [i, j] = std::mismatch(xs.rbegin(), xs.rend(), ys.rbegin(), ys.rend());
    const std::int64_t c = i == xs.rend() ? 0 : i->coefficient;
    const std::int64_t d = j == ys.rend() ? 0 : j->coefficient;
    if (sign_of(c) != sign_of(d) || i->exponent == j->exponent) return orientation * sign_of(c - d);
    orientation *= sign_of(c);
    x = i->exponent;
    y = j->exponent;
  }
  return orientation * sign_of(x.low - y.low);
}

// Only the digits that a carry from n can reach are compacted again. Their exponents are small, so this
// ends the mutual recursion with compact_sorted.
Int Circuit::add_slowly(Int x, std::int64_t n) {
  Terms terms{{Int{}, n}};
  append_terms(x, terms);
  auto rest = terms.begin() + 1;
  while (rest != terms.end() && rest->exponent.is_small() &&
         rest->exponent.low < rest[-1].exponent.low + far) {
    ++rest;
  }
  Terms digits(terms.begin(), rest);
  compact_sorted(digits);
  digits.insert(digits.end(), rest, terms.end());
  return intern(digits);
}

Int Circuit::add_markings(Int x, Int y) {
  Terms terms;
  terms.reserve(marking(x).size + marking(y).size + 2);
  append_terms(x, terms);
  const auto middle = static_cast<std::ptrdiff_t>(terms.size());
  append_terms(y, terms);
  std::inplace_merge(terms.begin(), terms.begin() + middle, terms.end(),
                     [this](const Term& s, const Term& t) { return less(s.exponent, t.exponent); });
  compact_sorted(terms);
  return intern(terms);
}

/// upper - lower, which is not negative, or `far` if it is more.
std::int64_t Circuit::gap(Int lower, Int upper) {
  if (lower.high == upper.high) return std::min(upper.low - lower.low, far);
  // Markings are multiples of q^K, which leaves one candidate.
  const std::int64_t candidate = floor_mod(upper.low - lower.low, powers_.back());
  return candidate < far && add(lower, Int{candidate}) == upper ? candidate : far;
}

void Circuit::compact_sorted(Terms& terms) {
  budget_->poll(terms.size());
  Terms out;
  out.reserve(terms.size() + 1);
  std::vector<std::int16_t> chain;
  for (std::size_t i = 0; i < terms.size();) {
    const Term first = terms[i];
    const auto gap_after = [&](std::size_t j) {
      return j + 1 < terms.size() ? gap(terms[j].exponent, terms[j + 1].exponent) : far;
    };
    std::int64_t distance = gap_after(i);
    if (distance > 1 && is_single_digit(first.coefficient, base_)) {
      if (first.coefficient != 0) out.push_back(first);
      ++i;
      continue;
    }
    // Write out the ordinary digits of one chain, until only the sign is left and the next term is clear.
    chain.clear();
    Wide carry = first.coefficient;
    for (++i; distance < 2 || (carry != 0 && carry != -1);) {
      if (distance == 0) {
        carry += terms[i].coefficient;
        distance = gap_after(i++);
      } else {
        chain.push_back(take_digit(carry, base_));
        --distance;
      }
    }
    chain.insert(chain.end(), 2, take_digit(carry, base_));
    make_compact(chain, base_);
    for (std::size_t j = 0; j < chain.size(); ++j) {
      if (chain[j] != 0) out.push_back({add(first.exponent, Int{static_cast<std::int64_t>(j)}), chain[j]});
    }
  }
  terms = std::move(out);
}

void Circuit::compact(Terms& terms) {
  const auto by_exponent = [this](const Term& s, const Term& t) { return less(s.exponent, t.exponent); };
  if (!std::is_sorted(terms.begin(), terms.end(), by_exponent)) {
    std::stable_sort(terms.begin(), terms.end(), by_exponent);
  }
  compact_sorted(terms);
}

Int Circuit::intern(std::span<Term> digits) {
  if (!digits.empty() && digits.front().exponent.sign() < 0) throw std::logic_error("a sum is no integer");
  const auto low_digits = static_cast<std::int64_t>(powers_.size()) - 1;
  std::int64_t low = 0;
  for (; !digits.empty() && less(digits.front().exponent, Int{low_digits}); digits = digits.subspan(1)) {
    low += digits.front().coefficient * powers_[static_cast<std::size_t>(digits.front().exponent.low)];
  }
  if (digits.empty()) return Int{low};

  const int sign = sign_of(digits.back().coefficient);
  std::int64_t digit_sum = 0;
  for (Term& digit : digits) digit_sum += digit.coefficient *= sign;
  std::int32_t& latest = by_hash_[hash(digits)];
  for (Int known{0, latest}; known.high != 0; known.high = marking(known).same_hash) {
    if (std::ranges::equal(high_terms(known), digits)) return {low, sign * known.high};
  }
  budget_->require(&Limits::circuit, terms_.size() + digits.size());
  if (terms_.size() + digits.size() > std::numeric_limits<std::int32_t>::max()) throw std::bad_alloc();
  const Marking fresh{static_cast<std::uint32_t>(terms_.size()), static_cast<std::uint32_t>(digits.size()),
                      latest, marking(digits.back().exponent).storeys + 1, base_ * digit_sum % 2 != 0};
  terms_.insert(terms_.end(), digits.begin(), digits.end());
  markings_.push_back(fresh);
  latest = static_cast<std::int32_t>(markings_.size() - 1);
  return {low, sign * latest};
}

Int Circuit::sum(Terms& terms) {
  if (terms.size() != 1 || terms[0].coefficient == 0 || !is_single_digit(terms[0].coefficient, base_))
    compact(terms);
  return intern(terms);
}

void Circuit::append_terms(Int x, Terms& out) const {
  if (x.low != 0) out.push_back({Int{}, x.low});
  for (const Term& term : high_terms(x)) out.push_back({term.exponent, term.coefficient * x.sign()});
}

Terms Circuit::digits(Int x) {
  Terms terms{{Int{}, x.low}};
  compact_sorted(terms);
  append_terms({0, x.high}, terms);
  return terms;
}

Int Circuit::shift(Int x, Int e) {
  if (x.is_zero() || e.is_zero()) return x;
  if (x.is_small()) {
    if (e.is_small() && e.low > 0 && e.low < 62 && scale_up(x.low, base_, e.low)) return integer(x.low);
    e = add(e, Int{remove_factors(x.low, base_)});
    if (e.is_small() && e.low >= 0 && e.low < 62 && scale_up(x.low, base_, e.low)) return integer(x.low);
    if (Term digit{e, x.low}; is_single_digit(x.low, base_)) return intern({&digit, 1});
    x = integer(x.low);
  }
  Terms terms;
  append_terms(x, terms);
  for (Term& term : terms) term.exponent = add(term.exponent, e);
  return sum(terms);
}

Int Circuit::multiply(Int x, Int y) {
  if (x.is_small() && y.is_small() && fits_word(Wide{x.low} * y.low)) return integer(x.low * y.low);
  if (x.abs() == Int{1}) return x.low < 0 ? -y : y;
  if (y.abs() == Int{1}) return y.low < 0 ? -x : x;
  const Terms xs = digits(x);
  const Terms ys = digits(y);
  budget_->require(&Limits::circuit, xs.size() * ys.size());
  Terms terms;
  terms.reserve(xs.size() * ys.size());
  for (const Term& s : xs) {
    for (const Term& t : ys) terms.push_back({add(s.exponent, t.exponent), s.coefficient * t.coefficient});
  }
  return sum(terms);
}

Int Circuit::valuation(Int x) const {
  if (x.low == 0) return high_terms(x).front().exponent;
  return Int{remove_factors(x.low, base_)};
}

bool Circuit::is_odd(Int x) const { return (x.low % 2 != 0) != marking(x).odd; }

std::int64_t Circuit::residue(Int x, std::int64_t m) {
  if (x.is_small() || m == 1) return floor_mod(x.low, m);
  return floor_mod(x.low % m + x.sign() * marking_residue(x, m), m);
}

// Recurses along m, phi(m), phi(phi(m)), ..., which reaches 1 within log2(m) + 1 steps.
std::int64_t Circuit::marking_residue(Int x, std::int64_t m) {
  Modulus& modulus = moduli_[m];
  const auto known = modulus.residues.find(std::abs(x.high));
  if (known != modulus.residues.end()) return known->second;
  if (modulus.totient == 0) modulus.totient = totient(m);
  const std::int64_t period = modulus.totient;
  std::int64_t total = 0;
  for (const Term& term : high_terms(x)) {
    budget_->poll();
    const std::int64_t power = term.exponent.is_small()
                                   ? power_mod(base_, term.exponent.low, m)
                                   : large_power_mod(base_, residue(term.exponent, period), period, m);
    total = (total + multiply_mod(term.coefficient, power, m)) % m;
  }
  return moduli_[m].residues[std::abs(x.high)] = total;
}

Int Circuit::residue_by_power(Int x, Int e) {
  Terms terms = digits(x);
  std::erase_if(terms, [&](const Term& term) { return !less(term.exponent, e); });
  if (!terms.empty() && terms.back().coefficient < 0) terms.push_back({e, 1});
  return sum(terms);
}

}  // namespace britton::detail
