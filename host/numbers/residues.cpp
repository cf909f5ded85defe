// Markings modulo a machine word (Lemma 25 of Mattes and Weiß). The residue of each marking and of each node
// of a tree is found once. The recursion goes along m, phi(m), phi(phi(m)), ..., which reaches 1 within
// log2(m) + 1 steps, and at each of them down one tree.
#include "host/numbers/circuit.hpp"
#include "kernels/launch/machine.hpp"

namespace britton::detail {

/// From e = 64 on, q^e mod m is a function P of e mod phi(m), and P(e + f) = P(e) P(f). Let the digit before
/// a node have the sign s and the exponent {low, high}. Then the node's digits sum to s P(low) (near P(high)
/// + far), and s P(low) is multiplied by `scale`. Weights::high is the new P(high).
class Circuit::Residues {
 public:
  Residues(Circuit& circuit, std::int64_t m) : circuit_(&circuit), m_(m), known_(&circuit.moduli_[m]) {
    if (known_->totient == 0) known_->totient = totient(m);
  }

  /// For a positive marking.
  std::int64_t of_marking(std::int32_t high) {
    if (const auto known = known_->markings.find(high); known != known_->markings.end()) return known->second;
    std::int64_t total = 0;
    if (!circuit_->marking(high).is_tree()) {
      for (const Term& digit : circuit_->stored_terms(high)) total += of_digit(digit);
      return known_->markings[high] = total % m_;
    }
    DigitReader reader(circuit_->trees_, circuit_->tree(high));
    while (!reader.at_end() && circuit_->less(reader.peek().exponent, Int{64}))
      total += of_digit(reader.take());
    const DigitPlace below = reader.below();
    Weights all{.scale = times(below.sign, power(Int{below.exponent.low})),
                .high = power({0, below.exponent.high})};
    for (; !reader.at_end(); reader.pass(reader.run().copies)) all = then(all, of_run(reader.run()));
    return known_->markings[high] = (total + all.far) % m_;
  }

 private:
  [[nodiscard]] std::int64_t times(std::int64_t x, std::int64_t y) const {
    return m_ < std::int64_t{1} << 31 ? floor_mod(x * y, m_) : multiply_mod(x, y, m_);
  }

  std::int64_t power(Int e) {
    return large_power_mod(circuit_->base_, circuit_->residue(e, known_->totient), known_->totient, m_);
  }

  std::int64_t of_digit(Term digit) {
    circuit_->budget_->poll();
    const Int e = digit.exponent;
    return times(digit.coefficient, e.is_small() ? power_mod(circuit_->base_, e.low, m_) : power(e));
  }

  [[nodiscard]] Weights then(const Weights& x, const Weights& y) const {
    Weights both{times(x.scale, y.scale), x.near, (x.far + times(x.scale, y.far)) % m_,
                 y.high ? y.high : x.high};
    const std::int64_t near = times(x.scale, y.near);
    if (x.high) both.far = (both.far + times(near, *x.high)) % m_;
    if (!x.high) both.near = (both.near + near) % m_;
    return both;
  }

  Weights of_run(DigitTrees::Run run) {
    Weights square = of_node(run.node);
    Weights all = square;
    for (std::uint32_t more = run.copies - 1; more > 0; more /= 2, square = then(square, square)) {
      if (more % 2 != 0) all = then(all, square);
    }
    return all;
  }

  Weights of_node(DigitTrees::Id id) {
    circuit_->budget_->poll();
    if (const auto known = known_->nodes.find(id); known != known_->nodes.end()) return known->second;
    const DigitTrees::Node& node = circuit_->trees_[id];
    Weights all;
    if (!node.is_leaf()) {
      for (const DigitTrees::Run run : circuit_->trees_.children(id)) all = then(all, of_run(run));
    } else {
      all.scale = times(node.turns ? -1 : 1, power(Int{node.rise}));
      if (node.high != 0) all.high = power({0, node.high});
      all = then(all, {.near = node.first});
    }
    return known_->nodes[id] = all;
  }

  Circuit* circuit_;
  std::int64_t m_;
  Modulus* known_;
};

std::int64_t Circuit::residue(Int x, std::int64_t m) {
  if (x.is_small() || powers_.back() % m == 0) return floor_mod(x.low, m);
  if (m == 2) return is_odd(x) ? 1 : 0;
  return floor_mod(x.low % m + x.sign() * Residues(*this, m).of_marking(magnitude(x.high)), m);
}

}  // namespace britton::detail
