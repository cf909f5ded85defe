// Adds two short lists of terms and compacts them, in one pass of one thread. warp_digits.hpp has the same
// class for a device.
#pragma once

#include "kernels/circuits/terms.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

template <Index capacity>
class CompactDigits {
 public:
  CompactDigits(const CircuitView& circuit, const Team& /*team*/)
      : circuit_(&circuit), room_(lesser(+capacity, circuit.short_digits)) {}

  /// That of the pieces of a word, for TermList.
  [[nodiscard]] Index width() const { return static_cast<Index>(circuit_->unit.exponent); }

  /// Becomes x + y. Returns false if there are too many digits, or a carry has passed to an exponent with
  /// another marking.
  bool add(const TermList& x, const TermList& y) {
    for (Index i = 0, j = 0; i < x.size() || j < y.size();) {
      const bool from_x =
          j == y.size() || (i < x.size() && circuit_->compare(x.exponent(i), y.exponent(j)) <= 0);
      const Value exponent = from_x ? x.exponent(i) : y.exponent(j);
      while (is_open() && place_.bits != exponent.bits) step();
      place_ = exponent;
      carry_.amount += from_x ? x.coefficient(i++) : y.coefficient(j++);
    }
    while (is_open()) step();
    return fits_;
  }

  [[nodiscard]] Index size() const { return size_; }
  Edge operator()(Index i) const { return {{exponents_[i]}, digits_[i]}; }
  void set_exponent(Index i, Value exponent) { exponents_[i] = exponent.bits; }

 private:
  [[nodiscard]] bool is_open() const { return fits_ && carry_.is_open(); }

  void step() {
    const auto [digit, sign] = carry_.step(circuit_->base);
    if (sign != 0) {
      for (Index i = settled_; sign < 0 && i < size_; ++i)
        digits_[i] = negated(digits_[i], i == settled_, circuit_->base);
      settled_ = size_;
    } else if (digit != 0 && (fits_ = size_ < room_)) {
      exponents_[size_] = place_.bits;
      digits_[size_++] = digit;
    }
    if (is_open()) fits_ = circuit_->add_easily(place_, {1}, place_);
  }

  const CircuitView* circuit_;
  Index room_;
  Index size_ = 0;
  Index settled_ = 0;  ///< Where the waiting cluster begins.
  bool fits_ = true;
  Value place_;
  Carry carry_;
  std::int64_t exponents_[capacity];
  std::int16_t digits_[capacity];
};

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
