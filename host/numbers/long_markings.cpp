// Sums and shifts of markings that are trees. Digits are read from the lowest up, as in school, but wherever
// the result is bound to repeat an operand, whole subtrees are copied; and equal subtrees of opposite signs
// are passed over.
#include <algorithm>
#include <array>
#include <limits>

#include "host/numbers/circuit.hpp"
#include "host/numbers/nearest_digits.hpp"

namespace britton::detail {

/// Writes the digits of one positive multiple of q^K, and makes its marking.
class Circuit::LongSum {
 public:
  using Run = DigitTrees::Run;

  /// A marking times q^shift.
  struct Operand {
    DigitReader reader;
    Int shift{};
    std::optional<Term> next{};  ///< With its shifted exponent.
  };

  explicit LongSum(Circuit& circuit) : circuit_(&circuit), trees_(&circuit.trees_) { runs_.reserve(64); }

  Operand operand(std::int32_t high, Int shift = {}) {
    Operand result{
        circuit_->marking(high).is_tree() ? DigitReader(*trees_, circuit_->tree(high)) : leaves(high), shift};
    look_ahead(result);
    return result;
  }

  std::int64_t take(Operand& x) {
    const std::int64_t digit = x.reader.take().coefficient;
    look_ahead(x);
    return digit;
  }

  void write(Term digit) {
    const DigitPlace place{digit.exponent, sign_of(digit.coefficient)};
    if (runs_.empty()) lowest_ = last_ = place;
    write(Run{trees_->leaf(last_, digit)});
  }

  /// Writes x + y, or returns false after this many steps. Only x may be shifted, and only if y is zero.
  bool add(Operand& x, Operand& y, std::size_t steps = ~std::size_t{0}) {
    Wide carry = 0;
    for (Int exponent; x.next || y.next || carry != 0;) {
      circuit_->budget_->poll();
      if (steps-- == 0) return false;
      if (carry != 0) {
        exponent = circuit_->add(exponent, Int{1});
      } else {
        const int order = x.next && y.next ? circuit_->compare(x.next->exponent, y.next->exponent)
                          : x.next         ? -1
                                           : 1;
        if (order == 0 ? cancel(x, y) : order < 0 ? copy(x, y.next) : copy(y, x.next)) continue;
        exponent = (order < 0 ? x : y).next.value_or(Term{}).exponent;
      }
      const Wide carried_in = carry;
      std::array<std::int64_t, 2> taken{};
      if (x.next && x.next->exponent == exponent) carry += taken[0] = take(x);
      if (y.next && y.next->exponent == exponent) carry += taken[1] = take(y);
      const std::int64_t digit = take_nearest_digit(carry, circuit_->base_, last_.sign);
      if (digit != 0) write({exponent, digit});
      if (carry != 0 && carry == carried_in && circuit_->base_ % 2 != 0)
        exponent.low += ripple({&x, &y}, taken, {exponent, digit});
    }
    return true;
  }

  std::int32_t finish() {
    if (digits_ <= longest_array) {
      std::ranges::reverse(runs_);
      Terms digits;
      for (DigitReader reader(*trees_, std::move(runs_), lowest_); !reader.at_end();)
        digits.push_back(reader.take());
      return digits.empty() ? 0 : circuit_->intern(digits);
    }
    // Shared nodes could hold more digits than can ever be printed.
    circuit_->budget_->require(&Limits::circuit, digits_ / 2);
    if (digits_ > std::numeric_limits<std::int32_t>::max()) throw std::bad_alloc();
    DigitTrees::Id highest = runs_.back().node;
    while (!(*trees_)[highest].is_leaf()) highest = trees_->children(highest).back().node;
    const std::array ends{Term{lowest_.exponent, lowest_.sign * std::int64_t{(*trees_)[runs_[0].node].first}},
                          Term{last_.exponent, (*trees_)[highest].first}};
    return circuit_->intern(ends, trees_->join(runs_));
  }

 private:
  DigitReader leaves(std::int32_t high) {
    DigitTrees::Runs stack;
    const std::span<const Term> digits = circuit_->stored_terms(high);
    DigitPlace below;
    for (std::size_t i = digits.size(); i-- > 0;) {
      const Term previous = digits[i == 0 ? 0 : i - 1];
      below = {previous.exponent, sign_of(previous.coefficient)};
      stack.push_back({trees_->leaf(below, digits[i])});
    }
    return {*trees_, std::move(stack), {below.exponent, below.sign * sign_of(high)}};
  }

  void look_ahead(Operand& x) {
    x.next.reset();
    if (x.reader.at_end()) return;
    const Term digit = x.reader.peek();
    x.next = {circuit_->add(digit.exponent, x.shift), digit.coefficient};
  }

  void write(Run run) {
    last_ = trees_->after(last_, run);
    digits_ += std::uint64_t{(*trees_)[run.node].digits} * run.copies;
    runs_.push_back(run);
  }

  /// If the last digit written is the last one read of x, then with no carry all that follow below `bound`
  /// are too. Returns whether it has copied any.
  bool copy(Operand& x, const std::optional<Term>& bound) {
    const DigitPlace below = x.reader.below();
    if (runs_.empty() || last_ != DigitPlace{circuit_->add(below.exponent, x.shift), below.sign})
      return false;
    const std::size_t before = runs_.size();
    const auto fits = [&](Run run) {
      circuit_->budget_->count();
      return circuit_->shifts_whole(run, x.reader.below().exponent, x.shift, last_.exponent) &&
             (!bound || circuit_->less(trees_->after(last_, run).exponent, bound->exponent));
    };
    while (!x.reader.at_end()) {
      Run run = x.reader.run();
      while (run.copies > 0 && !fits(run)) run.copies /= 2;
      if (run.copies > 0) {
        write(run);
        x.reader.pass(run.copies);
      } else if (!(*trees_)[run.node].is_leaf()) {
        x.reader.open();
      } else {
        break;
      }
    }
    look_ahead(x);
    return runs_.size() > before;
  }

  /// Passes what x and -y have in common from here on, and returns whether there was any.
  bool cancel(Operand& x, Operand& y) {
    if (x.reader.below() != DigitPlace{y.reader.below().exponent, -y.reader.below().sign}) return false;
    bool passed = false;
    while (!x.reader.at_end() && !y.reader.at_end()) {
      const Run s = x.reader.run();
      const Run t = y.reader.run();
      if (s.node == t.node) {
        for (Operand* z : {&x, &y}) z->reader.pass(std::min(s.copies, t.copies));
        passed = true;
      } else if (!(*trees_)[s.node].is_leaf() || !(*trees_)[t.node].is_leaf()) {
        ((*trees_)[s.node].rank() >= (*trees_)[t.node].rank() ? x : y).reader.open();
      } else {
        break;
      }
    }
    look_ahead(x);
    look_ahead(y);
    return passed;
  }

  /// In an odd base a carry can run through any number of equal digits. The last step has left it as it was,
  /// so this repeats that step for as long as the operands repeat theirs, and returns how often.
  std::int64_t ripple(std::array<Operand*, 2> operands, std::array<std::int64_t, 2> taken, Term written) {
    const Int exponent = written.exponent;
    std::int64_t steps = circuit_->plain_bound_ - exponent.low;
    if (steps <= 0) return 0;
    const Term following{{exponent.low + 1, exponent.high}, written.coefficient};
    for (std::size_t i = 0; i < 2; ++i) {
      Operand& x = *operands[i];
      if (taken[i] == 0) {
        if (x.next && x.next->exponent.high == exponent.high)
          steps = std::min(steps, x.next->exponent.low - following.exponent.low);
      } else if (x.next == Term{following.exponent, taken[i]}) {
        x.reader.open_to_leaves();
        steps = std::min<std::int64_t>(steps, x.reader.run().copies);
      } else {
        return 0;
      }
    }
    if (steps == 0) return 0;
    const auto copies = static_cast<std::uint32_t>(steps);
    for (std::size_t i = 0; i < 2; ++i) {
      if (taken[i] == 0) continue;
      operands[i]->reader.pass(copies);
      look_ahead(*operands[i]);
    }
    if (written.coefficient != 0) write(Run{trees_->leaf(last_, following), copies});
    return steps;
  }

  Circuit* circuit_;
  DigitTrees* trees_;
  DigitTrees::Runs runs_;
  std::uint64_t digits_ = 0;
  DigitPlace lowest_;
  DigitPlace last_{{}, -1};
};

/// Whether a run that follows a digit at the exponent `below` is itself times q^e when it follows one at
/// `shifted_below`, which is e higher.
bool Circuit::shifts_whole(DigitTrees::Run run, Int below, Int e, Int shifted_below) const {
  if (e.is_zero()) return true;
  if (trees_[run.node].high != 0 && (!e.is_small() || shifted_below.high != below.high)) return false;
  const DigitTrees::Extent extent = trees_.extent(run);
  return is_plain(shifted_below.low + extent.least) && is_plain(shifted_below.low + extent.most);
}

std::int32_t Circuit::intern_long(std::span<const Term> digits) {
  LongSum total(*this);
  for (const Term& digit : digits) total.write(digit);
  return total.finish();
}

std::optional<std::int32_t> Circuit::add_within(std::int32_t x, std::int32_t y, std::size_t steps) {
  const int sign = compare({0, x}, {0, -y});
  LongSum total(*this);
  LongSum::Operand first = total.operand(sign * x);
  LongSum::Operand second = total.operand(sign * y);
  if (!total.add(first, second, steps)) return std::nullopt;
  return sign * total.finish();
}

/// x + y from the last sum with y, if that was with nearly the same x. A shift by a long y adds it to many
/// such.
std::optional<std::int32_t> Circuit::add_as_last_time(std::int32_t x, std::int32_t y) {
  const auto last = last_sums_.find(magnitude(y));
  if (last == last_sums_.end()) return std::nullopt;
  const std::int32_t other = sign_of(y) * last->second.first;
  const std::int32_t total = sign_of(y) * last->second.second;
  const std::size_t affordable = std::min(length({0, x}), length({0, y})) / 4;
  const std::optional<std::int32_t> change = x == other ? 0 : add_within(x, -other, affordable);
  if (!change || length({0, *change}) > affordable) return std::nullopt;
  return add({0, total}, {0, *change}).high;
}

std::int32_t Circuit::add_long(std::int32_t x, std::int32_t y) {
  const bool are_long = std::min(length({0, x}), length({0, y})) > 16 * longest_array;
  std::optional<std::int32_t> found;
  if (are_long) found = add_as_last_time(x, y);
  if (are_long && !found) found = add_as_last_time(y, x);
  if (!found) found = add_within(x, y, ~std::size_t{0});
  const std::int32_t total = found.value_or(0);
  if (are_long) {
    last_sums_[magnitude(x)] = {sign_of(x) * y, sign_of(x) * total};
    last_sums_[magnitude(y)] = {sign_of(y) * x, sign_of(y) * total};
  }
  return total;
}

Int Circuit::shift_long(std::int32_t high, Int e) {
  if (high < 0) return -shift_long(-high, e);
  const DigitTrees::Tree whole = tree(high);
  const DigitPlace lowest{add(whole.lowest.exponent, e), whole.lowest.sign};
  if (!is_in_low(lowest.exponent) && shifts_whole({whole.root}, whole.lowest.exponent, e, lowest.exponent)) {
    const std::array ends{
        Term{lowest.exponent, stored_terms(high).front().coefficient},
        Term{trees_.after(lowest, {whole.root}).exponent, stored_terms(high).back().coefficient}};
    return {0, intern(ends, whole.root)};
  }
  if (lowest.exponent.sign() < 0) throw std::logic_error("a shifted number is no integer");
  LongSum total(*this);
  LongSum::Operand x = total.operand(high, e);
  std::int64_t low = 0;
  while (x.next && is_in_low(x.next->exponent)) {
    const std::int64_t power = powers_[static_cast<std::size_t>(x.next->exponent.low)];
    low += power * total.take(x);
  }
  LongSum::Operand zero = total.operand(0);
  total.add(x, zero);
  return add({0, total.finish()}, Int{low});
}

}  // namespace britton::detail
