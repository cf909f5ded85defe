// Lets one team multiply two short elements of BS(p,pq), with a power of a or t between them. The result is
// Britton-reduced, as in Lemma 53 of Mattes and Weiß.
#pragma once

#include "kernels/baumslag/store.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

/// A stack of runs. Too many of them make the arithmetic fail.
class ShortProduct {
 public:
  static constexpr Index most_runs = 64;

  /// Of the store it reads the relation and the runs, and the circuit is the arithmetic's.
  BRITTON_HD ShortProduct(const StoreView& store, ShortArithmetic& arithmetic)
      : store_(&store), arithmetic_(&arithmetic) {}

  /// Becomes left t^y right if `inner` is positive, and else left a^y right.
  BRITTON_OUTLINED void multiply(Brick left, int inner, Value y, Brick right) {
    size_ = 1;
    set(0, {});
    if (left.size() + right.size() >= most_runs) arithmetic_->failed = true;
    if (arithmetic_->failed) return;
    size_ = left.size();
    for (Index i = 0; i < size_; ++i) set(i, store_->run(left, i));
    inner > 0 ? move_to(arithmetic_->add(top().height, y)) : add_a(y);
    const Value offset = top().height;
    for (Index i = 0; i < right.size(); ++i) {
      const Run run = store_->run(right, i);
      if (i > 0) move_to(arithmetic_->add(offset, run.height));
      add_a(run.k);
    }
  }

  /// Whether it is a^y if `outer` is positive, or t^y if that is negative. It stays the same element.
  BRITTON_HD bool is_power(int outer, Value& y) {
    y = outer > 0 ? top().k : top().height;
    if (outer >= 0) return outer > 0 && size_ == 1;
    // A reduced power of t need not look like one.
    move_to({});
    if (size_ == 1 && top().k.bits == 0) return true;
    move_to(y);
    return false;
  }

  [[nodiscard]] BRITTON_HD Index size() const { return size_; }
  BRITTON_HD Run operator()(Index i) const { return {{heights_[i]}, {ks_[i]}}; }

 private:
  [[nodiscard]] BRITTON_HD Run top() const { return (*this)(size_ - 1); }
  BRITTON_HD void set(Index i, Run run) {
    heights_[i] = run.height.bits;
    ks_[i] = run.k.bits;
  }
  BRITTON_HD void add_a(Value k) { ks_[size_ - 1] = arithmetic_->add(top().k, k).bits; }

  /// Appends t's up to a height, and cancels them as far as they pinch.
  BRITTON_OUTLINED void move_to(Value goal) {
    const CircuitView& circuit = arithmetic_->circuit;
    const Relation& relation = store_->relation;
    const int direction = arithmetic_->compare(goal, top().height);
    while (size_ > 1 && top().height.bits != goal.bits && !arithmetic_->failed) {
      const Value start{heights_[size_ - 2]};
      Run run = top();
      if (arithmetic_->compare(start, run.height) != direction || mod_p(circuit, relation, run.k) != 0) break;
      const Value target = arithmetic_->compare(start, goal) == direction ? goal : start;
      Value height = target;
      if (run.k.bits != 0) {
        if (direction > 0 && magnitude(relation.q) > 1) {
          const Value valuation =
              circuit.valuation(nonzero(arithmetic_->scale(run.k, {}, relation.cofactor)));
          const Value reach = arithmetic_->add(run.height, arithmetic_->add(valuation, {-relation.lift}));
          if (arithmetic_->compare(reach, target) < 0) height = reach;
        }
        const Summand moved = times_q_power(circuit, relation, run.k, arithmetic_->add(run.height, -height));
        run.k = arithmetic_->scale(moved.mantissa, moved.exponent);
      }
      if (height.bits == start.bits) {
        --size_;
        add_a(run.k);
      } else {
        set(size_ - 1, {height, run.k});
      }
      if (height.bits != target.bits) break;
    }
    if (top().height.bits == goal.bits || arithmetic_->failed) return;
    if (size_ == 1 || top().k.bits != 0) ++size_;
    set(size_ - 1, {goal, {}});
  }

  /// After a failure any number will do.
  BRITTON_HD static Value nonzero(Value x) { return x.bits == 0 ? Value{1} : x; }

  const StoreView* store_;
  ShortArithmetic* arithmetic_;
  Index size_ = 0;
  // Not an array of Runs, which would be cleared for every product.
  std::int64_t heights_[most_runs + 1];
  std::int64_t ks_[most_runs + 1];
};

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
