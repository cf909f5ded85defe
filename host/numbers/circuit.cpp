#include "host/numbers/circuit.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <utility>

#include "host/numbers/nearest_digits.hpp"

namespace britton::detail {

Circuit::Circuit(std::int64_t base, Budget& budget)
    : base_(base), budget_(&budget), powers_{1}, trees_(budget) {
  if (base < 2 || base > max_base) throw std::invalid_argument("the base of a power circuit is out of range");
  while (powers_.back() <= word_bound / base) powers_.push_back(powers_.back() * base);
  plain_bound_ = (powers_.back() - 1) / 2;
  markings_.push_back({});
}

DigitTrees::Tree Circuit::tree(std::int32_t high) const {
  const Term lowest = stored_terms(high).front();
  return {marking(high).root, {lowest.exponent, sign_of(lowest.coefficient) * sign_of(high)}};
}

std::size_t Circuit::length(Int x) const {
  const Marking& stored = marking(x.high);
  return stored.is_tree() ? trees_[stored.root].digits : stored.size;
}

void Circuit::append_terms(Int x, Terms& out, std::size_t most) const {
  if (x.low != 0) out.push_back({Int{}, x.low});
  most = std::min(most, length(x));
  budget_->count(most);
  if (marking(x.high).is_tree()) {
    for (DigitReader reader(trees_, tree(x.high)); most > 0; --most) out.push_back(reader.take());
    return;
  }
  for (const Term& term : stored_terms(x.high).first(most))
    out.push_back({term.exponent, term.coefficient * x.sign()});
}

/// Of two positive markings. One that has ended gives the digit zero.
inline std::pair<Term, Term> Circuit::highest_difference(std::int32_t x, std::int32_t y) const {
  const auto xs = stored_terms(x);
  const auto ys = stored_terms(y);
  if (xs.back() != ys.back()) return {xs.back(), ys.back()};
  if (marking(x).is_tree()) {
    return marking(y).is_tree() ? trees_.highest_difference(tree(x), tree(y))
                                : trees_.highest_difference(tree(x), ys);
  }
  if (marking(y).is_tree()) {
    const auto [t, s] = trees_.highest_difference(tree(y), xs);
    return {s, t};
  }
  const auto [i, j] = std::mismatch(xs.rbegin(), xs.rend(), ys.rbegin(), ys.rend());
  return {i == xs.rend() ? Term{} : *i, j == ys.rend() ? Term{} : *j};
}

int Circuit::compare_markings(Int x, Int y) const {
  int orientation = 1;
  while (x.high != y.high) {
    budget_->count();
    const int by_sign = sign_of(sign_of(x.high) - sign_of(y.high));
    if (by_sign != 0) return orientation * by_sign;
    orientation *= x.sign();
    const std::int32_t u = magnitude(x.high);
    const std::int32_t v = magnitude(y.high);
    if (marking(u).storeys != marking(v).storeys)
      return marking(u).storeys < marking(v).storeys ? -orientation : orientation;
    if (marking(u).above == v) return -orientation;
    if (marking(u).below == v) return orientation;
    const auto [s, t] = highest_difference(u, v);
    if (sign_of(s.coefficient) != sign_of(t.coefficient) || s.exponent == t.exponent)
      return orientation * sign_of(s.coefficient - t.coefficient);
    orientation *= sign_of(s.coefficient);
    x = s.exponent;
    y = t.exponent;
  }
  return orientation * sign_of(x.low - y.low);
}

Int Circuit::add_slowly(std::int32_t high, std::int64_t n) {
  const std::int64_t unit = powers_.back();
  std::int64_t units = n / unit;
  std::int64_t low = n % unit;
  if (const int sign = sign_of(low); 2 * magnitude(low) > unit) {
    units += sign;
    low -= sign * unit;
  }
  if (magnitude(units) == 1) {
    high = neighbour(high, sign_of(units));
  } else if (units != 0) {
    Terms terms{{Int{std::ssize(powers_) - 1}, units}};
    high = add({0, high}, sum(terms)).high;
  }
  if (!is_plain(low) && sign_of(high) == -sign_of(low)) return {-low, neighbour(high, sign_of(low))};
  return {low, high};
}

/// high + q^K or high - q^K. Both are kept, so that a walk to and fro across the edge of `low` is O(1) a
/// step.
std::int32_t Circuit::neighbour(std::int32_t high, int direction) {
  const std::int32_t size = magnitude(high);
  if (sign_of(high) != -direction) {
    if (marking(size).above == unknown) find_above(size);
    return direction * marking(size).above;
  }
  if (marking(size).below == unknown) {
    const std::int32_t below = add({0, size}, {0, neighbour(0, -1)}).high;
    markings_[static_cast<std::size_t>(size)].below = below;
    markings_[static_cast<std::size_t>(below)].above = size;
  }
  return -direction * marking(size).below;
}

// Adding q^K can turn the sign of a digit q/2 far above, which carries into the next exponent. That exponent
// may stand at the edge of its own `low`, and so on down a tower; so those are done first, in a loop.
void Circuit::find_above(std::int32_t high) {
  constexpr std::size_t digits_in_reach = 4;
  const Term unit_digit{Int{std::ssize(powers_) - 1}, 1};
  const Int unit{0, intern({&unit_digit, 1})};
  Terms lowest;
  for (std::vector<std::int32_t> open{high}; !open.empty();) {
    const std::int32_t next = open.back();
    lowest.clear();
    append_terms({0, next}, lowest, digits_in_reach);
    for (const Term& digit : lowest) {
      if (digit.exponent.low > plain_bound_ && marking(digit.exponent.high).above == unknown)
        open.push_back(digit.exponent.high);
    }
    if (open.back() != next) continue;
    open.pop_back();
    const std::int32_t above = add({0, next}, unit).high;
    markings_[static_cast<std::size_t>(next)].above = above;
    markings_[static_cast<std::size_t>(above)].below = next;
  }
}

std::int32_t Circuit::add_markings(std::int32_t x, std::int32_t y) {
  if (magnitude(x) < magnitude(y)) std::swap(x, y);
  if (x < 0) return -add_markings(-x, -y);
  // A loop in a word asks for the same sum at every turn. The shortest are as quick to do again.
  const std::size_t digits = length({0, x}) + length({0, y});
  const bool is_kept = digits > 4;
  const std::uint64_t key = static_cast<std::uint64_t>(x) << 32 | static_cast<std::uint32_t>(y);
  if (is_kept) {
    if (const auto known = sums_.find(key); known != sums_.end()) return known->second;
  }
  const std::size_t older = markings_.size();
  std::int32_t total = 0;
  if (marking(x).is_tree() || marking(y).is_tree()) {
    total = add_long(x, y);
  } else {
    Terms terms;
    terms.reserve(digits);
    append_terms({0, x}, terms);
    append_terms({0, y}, terms);
    // Arrays are short, so an insertion sort is the quickest merge.
    for (auto next = terms.begin() + marking(x).size; next != terms.end(); ++next) {
      for (auto i = next; i != terms.begin() && less(i->exponent, i[-1].exponent); --i)
        std::iter_swap(i, i - 1);
    }
    total = sum_sorted(terms, sign_of(terms.back().coefficient)).high;
  }
  // A sum that is new has not been asked for before, and most never are again.
  if (is_kept && static_cast<std::size_t>(magnitude(total)) < older) {
    if (sums_.size() > edges() + (1 << 16)) sums_.clear();
    sums_.emplace(key, total);
  }
  return total;
}

void Circuit::sort(Terms& terms) const {
  const auto by_exponent = [this](const Term& s, const Term& t) {
    budget_->count();
    return less(s.exponent, t.exponent);
  };
  if (!std::is_sorted(terms.begin(), terms.end(), by_exponent))
    std::stable_sort(terms.begin(), terms.end(), by_exponent);
}

Int Circuit::sum(Terms& terms) {
  sort(terms);
  return terms.empty() ? Int{} : sum_sorted(terms, terms.back().coefficient < 0 ? -1 : 1);
}

/// The lowest digit depends on the sign of the sum. If that is not the expected one, there is a second pass.
Int Circuit::sum_sorted(std::span<const Term> terms, int expected_sign) {
  budget_->poll(terms.size());
  Terms digits = std::exchange(spare_digits_, {});
  digits.clear();
  std::int64_t low = 0;
  int sign_below = -1;
  for (auto next = terms.begin(); next != terms.end();) {
    Wide carry = 0;
    for (Int exponent = next->exponent;; exponent = add(exponent, Int{1})) {
      for (; next != terms.end() && next->exponent == exponent; ++next)
        carry += Wide{next->coefficient} * expected_sign;
      const bool in_low = is_in_low(exponent);
      if (!in_low && digits.empty()) sign_below = -1;
      if (const std::int64_t digit = take_nearest_digit(carry, base_, sign_below); digit != 0) {
        if (exponent.sign() < 0) throw std::logic_error("a sum is no integer");
        if (in_low) low += digit * powers_[static_cast<std::size_t>(exponent.low)];
        if (!in_low) digits.push_back({exponent, digit});
        sign_below = sign_of(digit);
      }
      if (carry == 0) break;
    }
  }
  std::int32_t high = 0;
  if (!digits.empty()) {
    high = digits.back().coefficient < 0   ? sum_sorted(digits, -1).high
           : digits.size() > longest_array ? intern_long(digits)
                                           : intern(digits);
  }
  if (digits.capacity() <= 64 * longest_array) spare_digits_ = std::move(digits);
  return add({0, expected_sign * high}, Int{expected_sign * low});
}

/// The marking of a short positive number, from its digits; or of a tree, from its lowest and highest digits.
std::int32_t Circuit::intern(std::span<const Term> digits, DigitTrees::Id root) {
  const auto top = static_cast<std::size_t>(digits.back().exponent.high);
  const auto first_user = [&]() -> std::uint32_t& {
    return root == no_root ? markings_[top].first_user : trees_.first_user(root);
  };
  const auto hash = [&] {
    std::uint64_t bits = root;
    for (const Term& digit : digits)
      bits = mix_hash(mix_hash(bits, digit.exponent.low),
                      std::int64_t{digit.exponent.high} * 65536 + digit.coefficient);
    return bits;
  };
  const auto is_it = [&](std::uint32_t known) {
    return markings_[known].root == root &&
           std::ranges::equal(stored_terms(static_cast<std::int32_t>(known)), digits);
  };
  return static_cast<std::int32_t>(table_.number(first_user, hash, is_it, [&] {
    budget_->require(&Limits::circuit, edges() + (digits.size() + 1) / 2);
    if (terms_.size() + digits.size() > std::numeric_limits<std::int32_t>::max()) throw std::bad_alloc();
    const auto begin = static_cast<std::uint32_t>(terms_.size());
    std::int64_t digit_sum = 0;
    for (const Term& digit : digits) {
      terms_.push_back(digit);
      digit_sum += digit.coefficient;
    }
    markings_.push_back({.begin = begin,
                         .root = root,
                         .storeys = markings_[top].storeys + 1,
                         .size = static_cast<std::uint8_t>(digits.size()),
                         .odd = base_ % 2 != 0 && (root == no_root ? digit_sum % 2 != 0 : trees_[root].odd)});
    return static_cast<std::uint32_t>(markings_.size() - 1);
  }));
}

Int Circuit::shift(Int x, Int e) {
  if (x.is_zero() || e.is_zero()) return x;
  if (x.is_small()) {
    if (e.is_small() && e.low > 0 && e.low < 62 && scale_up(x.low, base_, e.low)) return integer(x.low);
    e = add(e, Int{remove_factors(x.low, base_)});
    if (e.is_small() && e.low >= 0 && e.low < 62 && scale_up(x.low, base_, e.low)) return integer(x.low);
    const Term size{e, magnitude(x.low)};
    const bool is_digit = 2 * size.coefficient <= base_ && !is_in_low(e);
    const Int shifted = is_digit ? Int{0, intern({&size, 1})} : sum_sorted({&size, 1}, 1);
    return x.low < 0 ? -shifted : shifted;
  }
  if (marking(x.high).is_tree()) return add(shift_long(x.high, e), shift(Int{x.low}, e));
  Terms terms;
  append_terms(x, terms);
  for (Term& term : terms) term.exponent = add(term.exponent, e);
  return sum_sorted(terms, x.sign());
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
  if (x.low == 0) return stored_terms(x.high).front().exponent;
  return Int{remove_factors(x.low, base_)};
}

Int Circuit::residue_by_power(Int x, Int e) {
  Terms terms = digits(x);
  std::erase_if(terms, [&](const Term& term) { return !less(term.exponent, e); });
  if (!terms.empty() && terms.back().coefficient < 0) terms.push_back({e, 1});
  return sum(terms);
}

}  // namespace britton::detail
