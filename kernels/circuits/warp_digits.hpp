// Adds two short lists of terms and compacts them, with a lane of a warp for each term. thread_digits.hpp has
// the same class for the CPU. The two give the same digits, and fail on the same input.
//
// The lists are merged by ranks. Each lane then runs a Carry from its own term up to the next. It first
// assumes that nothing arrives from below, and runs again if the lane below turns out to pass on something
// else. The first lane is right at once, and each round makes at least one more right; as a rule two or three
// rounds are enough.
#pragma once

#include "kernels/circuits/terms.hpp"

namespace britton::detail::bulk::on_cuda {

template <Index capacity>
struct DigitList {
  std::int64_t exponents[capacity];
  std::int16_t digits[capacity];
  std::int8_t signs[capacity];  ///< At the last digit of each cluster, and else 0.
};

/// The digits lie in the warp's shared memory. That has one list of each of two capacities.
template <Index capacity>
class CompactDigits {
 public:
  BRITTON_HD CompactDigits(const CircuitView& circuit, const Team& team)
      : circuit_(&circuit), team_(team), list_(&team.room<Lists>()) {}

  /// That of the pieces of a word, for TermList. A lane then has about four places of a machine word.
  [[nodiscard]] BRITTON_HD Index width() const { return static_cast<Index>(circuit_->unit.exponent + 7) / 8; }

  /// Becomes x + y. Returns false if there are too many digits, or a carry has passed to an exponent with
  /// another marking.
  BRITTON_HD bool add(const TermList& x, const TermList& y) {
    team_.meet();
    // The last lane only tells the one before it where the next term is.
    constexpr Index at_once = warp_size - 1;
    Carry carry;
    for (Index first = 0, of_x = 0; first < x.size() + y.size(); first += at_once) {
      const Term term = merged(x, y, first, of_x);
      of_x = team_.from(at_once, term.of_x);
      const Value next{team_.from(team_.lane() + 1, term.exponent.bits)};
      const Index rank = first + team_.lane();
      const bool has_near_next = rank + 1 < x.size() + y.size() && next.marking() == term.exponent.marking();
      const std::int64_t places = rank >= x.size() + y.size() || team_.lane() == at_once ? no_term
                                  : has_near_next ? next.bits - term.exponent.bits
                                                  : word_bound;
      if (!append(term, places, carry)) return false;
    }
    give_signs();
    return true;
  }

  [[nodiscard]] BRITTON_HD Index size() const { return size_; }
  BRITTON_HD Edge operator()(Index i) const { return {{list_->exponents[i]}, list_->digits[i]}; }
  BRITTON_HD void set_exponent(Index i, Value exponent) { list_->exponents[i] = exponent.bits; }

 private:
  struct Lists : DigitList<most_short_digits>, DigitList<most_exponent_digits> {};

  static constexpr std::int64_t no_term = -1;

  struct Term {
    Value exponent;
    std::int64_t coefficient = 0;
    Index of_x = 0;  ///< How many terms of x come before it.
  };

  /// The term whose rank is `first` plus the lane. Of the first ones, `of_x` are from x.
  [[nodiscard]] BRITTON_HD Term merged(const TermList& x, const TermList& y, Index first, Index of_x) const {
    const Index rank = first + team_.lane();
    if (rank >= x.size() + y.size()) return {};
    const auto precedes = [&](Index i, Index j) {
      return circuit_->compare(x.exponent(i), y.exponent(j)) <= 0;
    };
    const Index i =
        partition_point(greater(of_x, rank - lesser(rank, y.size())), lesser(of_x + team_.lane(), x.size()),
                        [&](Index k) { return precedes(k, rank - 1 - k); });
    const Index j = rank - i;
    if (j == y.size() || (i < x.size() && precedes(i, j))) return {x.exponent(i), x.coefficient(i), i};
    return {y.exponent(j), y.coefficient(j), i};
  }

  /// Runs a carry from a term over so many places, and calls visit(step, place). Both carries are as bits.
  template <class Visit>
  BRITTON_HD std::int64_t run(std::int64_t in, const Term& term, std::int64_t places,
                              const Visit& visit) const {
    const std::int64_t q = circuit_->base;
    Carry carry = Carry::of(in);
    carry.amount += term.coefficient;
    for (int place = 0; place < places && carry.is_open(); ++place) visit(carry.step(q), place);
    return carry.bits();
  }

  /// What happens from one term up to the next.
  struct Passage {
    std::int64_t in = 0;
    std::int64_t out = 0;
    Index digits = 0;
    int last_place = 0;
  };

  /// Each lane's, if the first gets this carry.
  [[nodiscard]] BRITTON_HD Passage settle(const Term& term, std::int64_t places, Carry first) const {
    const bool has_term = places != no_term;
    Passage own{team_.leads() ? first.bits() : 0};
    for (bool is_stale = has_term, is_late = false; true; is_late = true) {
      if (is_stale) {
        own = {own.in};
        own.out = run(own.in, term, places, [&](Carry::Step step, int place) {
          own.digits += step.digit != 0 ? 1 : 0;
          own.last_place = place;
        });
      }
      const std::int64_t below = team_.from(team_.lane() - 1, own.out);
      is_stale = has_term && !team_.leads() && below != own.in;
      if (is_stale) own.in = below;
      const std::uint32_t stale = team_.ballot(is_stale);
      if (stale == 0) return own;
      if (!is_late) continue;
      // A carry that has come so far may pass unchanged through many more lanes, as it does through 010101.
      const Index front = trailing_zeros(stale);
      const std::int64_t wave = team_.from(front, own.in);
      const std::uint32_t passes = team_.ballot(run(wave, term, places, [](Carry::Step, int) {}) == wave);
      if (has_term && team_.lane() - front <= trailing_zeros(~std::uint64_t{passes >> front})) {
        own.in = wave;
        is_stale = true;
      }
    }
  }

  /// Appends the ordinary digits from each lane's term up to the next. `carry` passes through all of them.
  BRITTON_HD bool append(const Term& term, std::int64_t places, Carry& carry) {
    const Passage passage = settle(term, places, carry);
    carry = Carry::of(team_.from(warp_size - 2, passage.out));
    const Index end = size_ + team_.running_total(passage.digits);
    Value last;
    const bool fails = end > lesser(+capacity, circuit_->short_digits) ||
                       !circuit_->add_easily(term.exponent, Value{passage.last_place}, last);
    if (team_.ballot(fails) != 0) return false;
    const Index before = size_;
    size_ = team_.from(warp_size - 1, end);
    share(team_, size_ - before, [&](Index i) { list_->signs[before + i] = 0; });
    Index next = end - passage.digits;
    run(passage.in, term, places, [&](Carry::Step step, int place) {
      if (step.sign != 0) list_->signs[next - 1] = step.sign;
      if (step.digit == 0) return;
      list_->exponents[next] = term.exponent.bits + place;
      list_->digits[next++] = step.digit;
    });
    team_.meet();
    return true;
  }

  /// Turns the ordinary digits into compact ones. Each takes the nearest sign at or above it.
  BRITTON_HD void give_signs() {
    int above = 0;
    for (Index first = whole_parts(size_, warp_size) * warp_size; first > 0;) {
      first -= warp_size;
      const Index i = first + team_.lane();
      const int own = i < size_ ? list_->signs[i] : 0;
      const std::uint32_t ends = team_.ballot(own != 0) >> team_.lane();
      const int nearest = team_.from(team_.lane() + (ends == 0 ? 0 : trailing_zeros(ends)), own);
      const int sign = ends == 0 ? above : nearest;
      if (i < size_ && sign < 0)
        list_->digits[i] = negated(list_->digits[i], i == 0 || list_->signs[i - 1] != 0, circuit_->base);
      above = team_.from(0, sign);
    }
    team_.meet();
  }

  const CircuitView* circuit_;
  Team team_;
  DigitList<capacity>* list_;
  Index size_ = 0;
};

}  // namespace britton::detail::bulk::on_cuda
