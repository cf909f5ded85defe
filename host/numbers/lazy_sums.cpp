#include "host/numbers/lazy_sums.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>
#include <utility>

#include "kernels/launch/machine.hpp"

namespace britton::detail {

LazySums::LazySums(Circuit& circuit, std::int64_t q) : circuit_(&circuit), q_(q) { clear(); }

void LazySums::clear() {
  nodes_.resize(1);
  free_ = Sum::none;
}

void LazySums::insert(Sum& sum, Term term, std::uint8_t bundle) {
  Sum fresh = free_;
  if (fresh == Sum::none) {
    if (nodes_.size() == std::numeric_limits<std::uint32_t>::max()) throw std::bad_alloc();
    fresh = static_cast<Sum>(nodes_.size());
    nodes_.resize(nodes_.size() + 1);
  } else {
    free_ = node(fresh).sibling;
  }
  node(fresh) = {
      {{term.exponent.low, term.exponent.high}, term.coefficient}, Sum::none, Sum::none, 1, false, bundle};
  if (sum == Sum::none) {
    sum = fresh;
  } else {
    join(sum, fresh);
  }
}

LazySums::Bundle LazySums::bundle_of(const Node& node) {
  return {node.term.exponent,
          {0, static_cast<std::int32_t>(node.term.coefficient)},
          std::size_t{1} << node.bundle};
}

/// The e such that the bundle is its marking times base^e.
Int LazySums::offset(const Bundle& bundle) const {
  return circuit_->subtract(bundle.exponent, circuit_->valuation(bundle.marking));
}

/// Appends the terms of marking * base^offset to terms_.
void LazySums::append_digits(Int marking, Int offset) {
  const std::size_t first = terms_.size();
  circuit_->append_terms(marking, terms_);
  circuit_->budget().poll(terms_.size() - first);
  for (Term& term : std::span(terms_).subspan(first)) term.exponent = circuit_->add(term.exponent, offset);
}

/// sum += marking * base^offset, as a bundle if it has more digits than one portion.
void LazySums::insert(Sum& sum, Int marking, Int offset, std::size_t portion) {
  if (circuit_->length(marking) > portion) {
    return insert(sum, {circuit_->add(circuit_->valuation(marking), offset), marking.high},
                  static_cast<std::uint8_t>(std::countr_zero(portion)));
  }
  terms_.clear();
  append_digits(marking, offset);
  for (const Term& term : terms_) insert(sum, term);
}

void LazySums::release(Sum sum) { node(sum).sibling = std::exchange(free_, sum); }

void LazySums::join(Sum& sum, Sum other) {
  if (sum == Sum::none) std::swap(sum, other);
  if (other == Sum::none) return;
  circuit_->budget().count();
  const int order = circuit_->compare(node(sum).term.exponent, node(other).term.exponent);
  if (order >= 0) std::swap(sum, other);
  node(sum).settled = node(sum).settled && order != 0;
  node(other).settled = false;
  node(other).sibling = std::exchange(node(sum).child, other);
  node(sum).size += node(other).size;
}

void LazySums::add(Sum& sum, std::int64_t k, Int height) {
  if (k == 0) return;
  // The most common case of all, before any register is saved.
  if (sum != Sum::none && q_ > 1) {
    Node& top = node(sum);
    if (top.term.exponent == height && top.bundle == 0 && fits_word(k) &&
        fits_word(top.term.coefficient + k)) {
      top.term.coefficient += k;
      top.settled = false;
      return;
    }
  }
  add_term(sum, {magnitude(q_) == 1 ? Int{} : height, flips_sign(height) ? -k : k});
}

[[gnu::noinline]] void LazySums::add_term(Sum& sum, Term term) {
  if (sum != Sum::none && node(sum).bundle == 0) {
    Term& lowest = node(sum).term;
    // A sum of one term, as most are, stays one for as long as a machine word holds it.
    const std::int64_t rise = term.exponent.low - lowest.exponent.low;
    std::int64_t old = lowest.coefficient;
    std::int64_t fresh = term.coefficient;
    if (lowest.exponent.high == term.exponent.high &&
        (rise == 0 || (node(sum).size == 1 && magnitude(rise) < 62 &&
                       scale_up(rise > 0 ? fresh : old, circuit_->base(), magnitude(rise)))) &&
        fits_word(Wide{old} + fresh)) {
      lowest = {rise < 0 ? term.exponent : lowest.exponent, old + fresh};
      node(sum).settled = false;
      return;
    }
  }
  insert(sum, term);
}

void LazySums::add_marking(Sum& sum, std::int32_t high, Int height) {
  constexpr std::size_t first_portion = 4;
  insert(sum, {0, flips_sign(height) ? -high : high}, magnitude(q_) == 1 ? Int{} : height, first_portion);
}

/// The top of the heap, after bundles there have given up their lowest digits.
Term& LazySums::lowest(Sum& sum) {
  while (node(sum).bundle != 0) {
    const Bundle bundle = bundle_of(node(sum));
    pop(sum);
    Int given = bundle.marking;
    if (circuit_->length(given) > 8 * bundle.portion) {
      terms_.clear();
      circuit_->append_terms(bundle.marking, terms_, 4 * bundle.portion);
      given = circuit_->sum(terms_);
      insert(sum, circuit_->subtract(bundle.marking, given), offset(bundle), 2 * bundle.portion);
    }
    insert(sum, given, offset(bundle), circuit_->length(given));
  }
  return node(sum).term;
}

Term LazySums::pop(Sum& sum) {
  const Node root = node(sum);
  release(std::exchange(sum, Sum::none));
  // The two passes of a pairing heap: join neighbours, then all the pairs from the last.
  Sum pairs = Sum::none;
  for (Sum next = root.child; next != Sum::none;) {
    Sum pair = next;
    const Sum second = node(pair).sibling;
    next = second == Sum::none ? second : node(second).sibling;
    join(pair, second);
    node(pair).sibling = std::exchange(pairs, pair);
  }
  while (pairs != Sum::none) join(sum, std::exchange(pairs, node(pairs).sibling));
  if (sum != Sum::none) node(sum).size = root.size - 1;
  return root.term;
}

/// Moves all terms to terms_ and bundles_, in no order.
void LazySums::drain(Sum& sum) {
  terms_.clear();
  bundles_.clear();
  if (sum != Sum::none) node(sum).sibling = Sum::none;
  while (sum != Sum::none) {
    Node& first = node(sum);
    if (first.child == Sum::none) {
      first.bundle == 0 ? terms_.push_back(first.term) : bundles_.push_back(bundle_of(first));
      release(std::exchange(sum, first.sibling));
    } else {
      // Rotate the child to the front, so that no stack is needed.
      const Sum child = first.child;
      first.child = std::exchange(node(child).sibling, sum);
      sum = child;
    }
  }
}

/// Carries everything out by one sort, but for the bundles that are far longer than the heap.
void LazySums::compact(Sum& sum) {
  drain(sum);
  const std::size_t affordable = 4 * terms_.size();
  Sum kept = Sum::none;
  for (const Bundle& bundle : bundles_) {
    if (circuit_->length(bundle.marking) <= affordable) {
      append_digits(bundle.marking, offset(bundle));
    } else {
      insert(kept, {bundle.exponent, bundle.marking.high},
             static_cast<std::uint8_t>(std::countr_zero(bundle.portion)));
    }
  }
  circuit_->compact(terms_);
  for (auto term = terms_.rbegin(); term != terms_.rend(); ++term) insert(sum, *term);
  join(sum, kept);
}

/// Carries until the sum is empty, or its lowest term stands alone and is no multiple of the base.
void LazySums::settle(Sum& sum) {
  const std::int64_t base = circuit_->base();
  if (node(sum).size == 1 && node(sum).bundle == 0) {
    Term& only = node(sum).term;
    if (only.coefficient == 0) return release(std::exchange(sum, Sum::none));
    only.exponent = circuit_->add(only.exponent, Int{remove_factors(only.coefficient, base)});
    return;
  }
  for (std::uint32_t steps = 0; sum != Sum::none && !node(sum).settled; ++steps) {
    if (steps > 8 + node(sum).size / 16) {
      // The carry is long, and one sort is cheaper than popping on. The steps so far pay for it.
      compact(sum);
      steps = 0;
      continue;
    }
    lowest(sum);
    Term first = pop(sum);
    if (first.coefficient == 0) continue;
    const std::int64_t zeros = remove_factors(first.coefficient, base);
    if (zeros > 0 && sum != Sum::none) {
      insert(sum, {circuit_->add(first.exponent, Int{zeros}), first.coefficient});
    } else if (sum == Sum::none || node(sum).term.exponent != first.exponent) {
      insert(sum, {circuit_->add(first.exponent, Int{zeros}), first.coefficient});
      node(sum).settled = true;
    } else {
      Term& second = lowest(sum);
      const Wide total = Wide{second.coefficient} + first.coefficient;
      node(sum).settled = false;
      second.coefficient = static_cast<std::int64_t>(fits_word(total) ? total : total % base);
      if (!fits_word(total)) {
        insert(sum, {circuit_->add(first.exponent, Int{1}), static_cast<std::int64_t>(total / base)});
      }
    }
  }
}

/// (sum / base^valuation) mod a divisor of a power of the base. Only the lowest digits count.
std::int64_t LazySums::unit_residue(Sum& sum, std::int64_t modulus) {
  const Int valuation = node(sum).term.exponent;
  std::int64_t residue = 0;
  Sum seen = Sum::none;
  for (std::int64_t i = 0, weight = 1; weight != 0; ++i, weight = weight * circuit_->base() % modulus) {
    const Int exponent = circuit_->add(valuation, Int{i});
    Term total{exponent, 0};
    while (sum != Sum::none && node(sum).term.exponent == exponent) {
      const std::int64_t coefficient = lowest(sum).coefficient;
      pop(sum);
      residue = (residue + coefficient % modulus * weight) % modulus;
      if (!fits_word(Wide{total.coefficient} + coefficient))
        insert(seen, std::exchange(total, {exponent, 0}));
      total.coefficient += coefficient;
    }
    if (total.coefficient != 0) insert(seen, total);
  }
  join(sum, seen);
  return residue;
}

std::optional<Int> LazySums::ceiling(Sum& sum, std::int64_t p) {
  if (magnitude(q_) == 1 || is_zero(sum)) return std::nullopt;
  const Int valuation = node(sum).term.exponent;
  // The factors of p that are prime to q divide at every height.
  std::int64_t shared = 1;
  for (std::int64_t g = std::gcd(p, q_); g > 1; g = std::gcd(p /= g, q_)) shared *= g;
  if (shared == 1) return valuation;
  std::int64_t spent = 0;
  for (std::int64_t r = unit_residue(sum, shared); r != 0; r = r * q_ % shared) ++spent;
  return circuit_->add(valuation, Int{-spent});
}

Int LazySums::ceiling_below(Sum& sum, std::int64_t p, Int height) {
  // No prime is in p more often than it has bits.
  const Int margin{static_cast<int>(std::bit_width(static_cast<std::uint64_t>(p)))};
  if (sum != Sum::none && circuit_->less(circuit_->add(height, margin), node(sum).term.exponent))
    return height;
  return circuit_->min(height, ceiling(sum, p).value_or(height));
}

bool LazySums::is_multiple(Sum& sum, Int height) {
  if (sum == Sum::none || !circuit_->less(node(sum).term.exponent, height)) return true;
  const std::optional<Int> top = ceiling(sum);
  return !top || !circuit_->less(*top, height);
}

Int LazySums::take(Sum& sum, Int height) {
  if (sum == Sum::none) return {};
  if (node(sum).size == 1 && node(sum).bundle == 0 && magnitude(q_) != 1) {
    const Term only = node(sum).term;
    release(std::exchange(sum, Sum::none));
    const Int value =
        circuit_->shift(circuit_->integer(only.coefficient), circuit_->subtract(only.exponent, height));
    return flips_sign(height) ? -value : value;
  }
  drain(sum);
  const Int foot = magnitude(q_) == 1 ? Int{} : height;
  // The longest bundle stays a tree, and all else is added to it. So a digit is read again only when the
  // number that holds it has doubled in length.
  Int value;
  const auto longest =
      std::ranges::max_element(bundles_, {}, [this](const Bundle& b) { return circuit_->length(b.marking); });
  if (longest != bundles_.end() && !circuit_->less(longest->exponent, foot)) {
    value = circuit_->shift(longest->marking, circuit_->subtract(offset(*longest), foot));
    bundles_.erase(longest);
  }
  for (const Bundle& bundle : bundles_) append_digits(bundle.marking, offset(bundle));
  if (!foot.is_zero()) {
    for (Term& term : terms_) term.exponent = circuit_->subtract(term.exponent, foot);
  }
  value = circuit_->add(value, circuit_->sum(terms_));
  return flips_sign(height) ? -value : value;
}

}  // namespace britton::detail
