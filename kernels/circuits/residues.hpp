// Residues of markings (Lemma 25), with a thread for each digit and one scan. Each is taken once, when its
// marking or node is stored. Moduli are below 2^31, so no product needs more than 64 bits.
#pragma once

#include "kernels/circuits/circuit.hpp"

namespace britton::detail::flat::BRITTON_LAUNCHER {

/// What one digit adds to an integer modulo moduli[level]; 0 for a digit after the point.
BRITTON_HD inline std::int64_t digit_residue(const CircuitView& circuit, Node node, std::int32_t digit,
                                             Index level) {
  const auto m = static_cast<std::uint64_t>(circuit.moduli[level]);
  if (m == 1 || node.bits < 0) return 0;
  // From the exponent 32 on, powers repeat with the totient as period, even if the base and m share factors.
  constexpr std::int64_t periodic = 32;
  std::int64_t e = node.bits;
  if (e >= periodic) {
    const std::int64_t period = circuit.moduli[level + 1];
    if (!node.is_small()) e = circuit.residues[node.number() * circuit.moduli.size + level + 1];
    e = periodic + floor_mod(e - periodic, period);
  }
  auto term = static_cast<std::uint64_t>(floor_mod(digit, circuit.moduli[level]));
  for (auto square = static_cast<std::uint64_t>(circuit.base); e > 0; e /= 2, square = square * square % m) {
    if (e % 2 != 0) term = term * square % m;
  }
  return static_cast<std::int64_t>(term);
}

/// Item j is the sum of the first j terms, which are below 2^31.
template <class Term>
View<std::int64_t> running_sums(Device& device, Index count, const Term& term) {
  const View<std::int64_t> sums = tabulate<std::int64_t>(
      device, count + 1, [=] BRITTON_HD(Index j) { return j == 0 ? std::int64_t{0} : term(j - 1); }, 8);
  device.scan(sums, WordSum{});
  return sums;
}

/// Fills in the residues of the nodes from `first` on. Their exponents may use only earlier nodes.
inline void store_node_residues(BulkCircuit& circuit, Index first) {
  Device& device = circuit.device;
  const Scratch scratch(device, "residues");
  const CircuitView view = circuit.view();
  const Index levels = view.moduli.size;
  const Index count = view.residues.size - first * levels;
  const Ragged digits = spread(device, count, [=] BRITTON_HD(Index i) {
    return view.moduli[i % levels] == 1 ? 0 : view.successors[first + i / levels].edges().size;
  });
  const View<std::int64_t> sums = running_sums(device, digits.items, [=] BRITTON_HD(Index j) {
    const Index i = digits.owner[j];
    const Edge edge = view.edges[view.successors[first + i / levels].edges().begin + digits.position(j)];
    return digit_residue(view, edge.node, edge.digit, i % levels);
  });
  device.launch(count, [=] BRITTON_HD(Index i) {
    view.residues[first * levels + i] = static_cast<std::int32_t>(
        (sums[digits.starts[i + 1]] - sums[digits.starts[i]]) % view.moduli[i % levels]);
  });
}

}  // namespace britton::detail::flat::BRITTON_LAUNCHER
