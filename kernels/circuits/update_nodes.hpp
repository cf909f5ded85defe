// UpdateNodes (Lemma 19): the nodes for many exponents at once, with the circuit kept reduced.
// One sort of the new exponents and a merge by ranks: O(n log n) comparisons, and one pass over the ranks.
#pragma once

#include "kernels/circuits/residues.hpp"

namespace britton::detail::flat::BRITTON_LAUNCHER {

struct ValueLess {
  CircuitView circuit;

  BRITTON_HD bool operator()(Value x, Value y) const { return circuit.compare(x, y) < 0; }
};

/// The number of stored nodes whose exponent is below x.
BRITTON_HD inline Index nodes_below(const CircuitView& circuit, Value x) {
  return partition_point(0, circuit.by_rank.size, [&](Index rank) {
    return circuit.compare(circuit.successors[circuit.by_rank[rank]], x) < 0;
  });
}

BRITTON_HD inline bool find_node(const CircuitView& circuit, Value exponent, Node& node) {
  node = {exponent.bits};
  if (exponent.is_small()) return true;
  const Value size{magnitude(exponent.bits)};
  const Index rank = nodes_below(circuit, size);
  if (rank == circuit.by_rank.size) return false;
  node = Node::stored(circuit.by_rank[rank], exponent.sign());
  return circuit.compare(circuit.successors[node.number()], size) == 0;
}

/// Stores nodes for positive markings that have none, repeated or not.
inline void insert_nodes(BulkCircuit& circuit, View<Value> exponents) {
  Device& device = circuit.device;
  const CircuitView before = circuit.view();
  device.sort(exponents, ValueLess{before});
  const View<Index> distinct = select(device, exponents.size, [=] BRITTON_HD(Index i) {
    return i == 0 || before.compare(exponents[i - 1], exponents[i]) != 0;
  });
  const View<Index> below = tabulate<Index>(
      device, distinct.size, [=] BRITTON_HD(Index j) { return nodes_below(before, exponents[distinct[j]]); });

  const Index levels = circuit.moduli.size();
  const Index old = circuit.successors.extend(distinct.size);
  circuit.ranks.extend(distinct.size);
  circuit.by_rank.extend(distinct.size);
  circuit.residues.extend(std::size_t{distinct.size} * levels);
  const CircuitView after = circuit.view();
  device.launch(old + distinct.size, [=] BRITTON_HD(Index node) {
    Index rank = 0;
    if (node < old) {
      const Index was = after.ranks[node];
      rank = was + partition_point(0, below.size, [&](Index j) { return below[j] <= was; });
    } else {
      rank = below[node - old] + (node - old);
      after.successors[node] = exponents[distinct[node - old]];
      after.residues[node * levels + levels - 1] = 0;  // The last modulus is 1.
    }
    after.ranks[node] = rank;
    after.by_rank[rank] = node;
  });
  if (levels > 1) store_node_residues(circuit, old);
}

/// The node q^e for each integer e.
inline View<Node> update_nodes(BulkCircuit& circuit, View<Value> exponents) {
  Device& device = circuit.device;
  const View<Node> nodes = device.make<Node>(exponents.size);
  const Scratch scratch(device, "UpdateNodes");
  const CircuitView before = circuit.view();
  const View<Index> missing = attempt(
      device, exponents.size, [=] BRITTON_HD(Index i) { return find_node(before, exponents[i], nodes[i]); });
  if (missing.size == 0) return nodes;
  insert_nodes(circuit, tabulate<Value>(device, missing.size, [=] BRITTON_HD(Index j) {
                 return Value{magnitude(exponents[missing[j]].bits)};
               }));
  const CircuitView after = circuit.view();
  device.launch(missing.size,
                [=] BRITTON_HD(Index j) { find_node(after, exponents[missing[j]], nodes[missing[j]]); });
  return nodes;
}

}  // namespace britton::detail::flat::BRITTON_LAUNCHER
