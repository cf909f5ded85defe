// The reduced power circuit that all words of a batch share (Definition 13), and what one thread can ask
// of it: comparison (Lemma 16) and chains (Lemma 17), which cost the supports involved, and stored residues.
//
// Nodes keep their numbers, and a table of ranks holds their order, so new nodes rewrite no marking.
// Powers with a machine word as exponent are nodes without being stored.
#pragma once

#include <vector>

#include "kernels/circuits/layout.hpp"
#include "kernels/launch/ragged.hpp"

namespace britton::detail::flat::BRITTON_LAUNCHER {

struct CircuitView {
  std::int64_t base = 2;
  View<Edge> edges;
  View<Value> successors;       ///< By node: its exponent, a positive marking.
  View<Index> ranks;            ///< By node.
  View<Index> by_rank;          ///< The inverse of `ranks`.
  View<std::int32_t> moduli;    ///< m, phi(m), phi(phi(m)), ... 1
  View<std::int32_t> residues;  ///< By node and modulus: the residue of its exponent.

  [[nodiscard]] BRITTON_HD Value exponent(Node node) const {
    if (node.is_small()) return {node.bits};
    return node.bits < 0 ? -successors[node.number()] : successors[node.number()];
  }

  /// Orders nodes as their values, until nodes are added.
  [[nodiscard]] BRITTON_HD std::int64_t key(Node node) const {
    return node.is_small() ? node.bits : Node::stored(ranks[node.number()], sign_of(node.bits)).bits;
  }

  [[nodiscard]] BRITTON_HD Node node_with_key(std::int64_t key) const {
    return fits_word(key) ? Node{key} : Node::stored(by_rank[Node{key}.number()], sign_of(key));
  }

  [[nodiscard]] BRITTON_HD bool is_integer(Value x) const {
    return x.is_small() || edges[x.edges().begin].node.bits >= 0;
  }

  /// The sign of x - y, for integers.
  [[nodiscard]] BRITTON_HD int compare(Value x, Value y) const {
    if (x.is_small() || y.is_small() || x.sign() != y.sign() || x.bits == y.bits) {
      return static_cast<int>(x.bits > y.bits) - static_cast<int>(x.bits < y.bits);
    }
    const Span xs = x.edges();
    const Span ys = y.edges();
    for (Index i = 0; i < xs.size || i < ys.size; ++i) {
      const Edge e = i < xs.size ? edges[xs.last() - i] : Edge{Node{-1}, 0};
      const Edge f = i < ys.size ? edges[ys.last() - i] : Edge{Node{-1}, 0};
      if (e.node.bits != f.node.bits)
        return x.sign() * sign_of(key(e.node) > key(f.node) ? e.digit : -f.digit);
      if (e.digit != f.digit) return x.sign() * sign_of(e.digit - f.digit);
    }
    return 0;
  }

  /// How many steps of a chain lead from one node to a greater one, or `cap` if more do.
  [[nodiscard]] BRITTON_HD Index distance(Node lower, Node upper, Index cap) const {
    if (lower.is_small() && upper.is_small())
      return static_cast<Index>(lesser<std::int64_t>(upper.bits - lower.bits, cap));
    const Value x = exponent(upper);
    const Value y = exponent(lower);
    Span xs = x.edges();
    Span ys = y.edges();
    // Horner's rule from the top, until the difference is too large for the lower digits to undo.
    Wide difference = 0;
    std::int64_t place = 0;
    while (true) {
      const std::int64_t x_key = xs.size > 0 ? key(edges[xs.last()].node) : -1;
      const std::int64_t y_key = ys.size > 0 ? key(edges[ys.last()].node) : -1;
      const std::int64_t next = greater<std::int64_t>(greater(x_key, y_key), 0);
      if (difference != 0 && !fits_word(place)) return cap;
      if (difference != 0 && !scale_wide(difference, base, place - next, 71)) return cap;
      place = next;
      if (x_key < 0 && y_key < 0) break;
      if (x_key == next) difference += x.sign() * edges[xs.begin + --xs.size].digit;
      if (y_key == next) difference -= y.sign() * edges[ys.begin + --ys.size].digit;
    }
    difference += (x.is_small() ? x.bits : 0) - (y.is_small() ? y.bits : 0);
    return static_cast<Index>(lesser<Wide>(difference, cap));
  }

  /// An integer modulo moduli[0].
  [[nodiscard]] BRITTON_HD std::int64_t residue(Value x) const {
    return floor_mod(x.is_small() ? x.bits : x.sign() * edges[x.edges().last()].residue, moduli[0]);
  }
};

/// m, phi(m), phi(phi(m)), ... 1
inline std::vector<std::int32_t> totient_chain(std::int32_t m) {
  std::vector<std::int32_t> chain{m};
  while (chain.back() > 1) chain.push_back(static_cast<std::int32_t>(totient(chain.back())));
  return chain;
}

struct BulkCircuit {
  /// Residues can be taken modulo the divisors of `modulus`.
  BulkCircuit(Device& owner, std::int64_t q, std::int32_t modulus) : device(owner), base(q) {
    moduli.assign(totient_chain(modulus));
  }

  /// Valid until the next operation on the circuit.
  [[nodiscard]] CircuitView view() const {
    return {base,           edges.view(),  successors.view(), ranks.view(),
            by_rank.view(), moduli.view(), residues.view()};
  }

  /// All but the moduli, which never change.
  template <class Visit>
  void for_each_pool(Visit visit) {
    visit(edges);
    visit(successors);
    visit(ranks);
    visit(by_rank);
    visit(residues);
  }

  Device& device;
  std::int64_t base;
  Pool<Edge> edges{device};
  Pool<Value> successors{device};
  Pool<Index> ranks{device};
  Pool<Index> by_rank{device};
  Pool<std::int32_t> moduli{device};
  Pool<std::int32_t> residues{device};
};

}  // namespace britton::detail::flat::BRITTON_LAUNCHER
