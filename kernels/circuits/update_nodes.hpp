// Stores the markings of many numbers at once, and keeps the circuit reduced, so that equal numbers have one
// marking (UpdateNodes, Lemma 19 of Mattes and Weiß). The new long markings are sorted and then merged with
// the old ones, which takes O(n log n) comparisons and one pass over the ranks.
#pragma once

#include "kernels/circuits/block_names.hpp"
#include "kernels/circuits/short_markings.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

struct DraftLess {
  CircuitView circuit;

  BRITTON_HD bool operator()(const Draft& x, const Draft& y) const {
    return circuit.compare(x.edges, y.edges) < 0;
  }
};

/// The number of long markings that are less than these digits.
BRITTON_HD inline Index ranks_below(const CircuitView& circuit, Span digits) {
  return partition_point(0, circuit.by_rank.size, [&](Index rank) {
    return circuit.compare(circuit.markings[circuit.by_rank[rank]].edges, digits) < 0;
  });
}

/// The long marking with these digits, or no_index.
BRITTON_HD inline Index find_long(const CircuitView& circuit, Span digits) {
  const Index rank = ranks_below(circuit, digits);
  if (rank == circuit.by_rank.size) return no_index;
  const Index marking = circuit.by_rank[rank];
  return circuit.compare(circuit.markings[marking].edges, digits) == 0 ? marking : no_index;
}

/// Stores long markings that the circuit does not have yet, repeated or not.
inline void insert_long(BulkCircuit& circuit, View<Draft> drafts) {
  Device& device = circuit.device;
  const CircuitView before = circuit.view();
  device.sort(drafts, DraftLess{before});
  const View<Index> distinct = select(device, drafts.size, [=] BRITTON_HD(Index i) {
    return i == 0 || before.compare(drafts[i - 1].edges, drafts[i].edges) != 0;
  });
  const Index old = before.by_rank.size;
  // First the old markings in order, and then how many of those are below each new one.
  const View<Index> merged = tabulate<Index>(device, old + distinct.size, [=] BRITTON_HD(Index i) {
    return i < old ? before.by_rank[i] : ranks_below(before, drafts[distinct[i - old]].edges);
  });

  const Index first = circuit.add_markings(distinct.size);
  circuit.by_rank.extend(distinct.size);
  const CircuitView after = circuit.view();
  device.launch(merged.size, [=] BRITTON_HD(Index i) {
    if (i < old) {
      const Index rank = i + partition_point(old, merged.size, [&](Index j) { return merged[j] <= i; }) - old;
      after.markings[merged[i]].rank = rank;
      after.by_rank[rank] = merged[i];
      return;
    }
    const Draft draft = drafts[distinct[i - old]];
    const Index rank = merged[i] + (i - old);
    const Index number = first + (i - old);
    after.markings[number] = {draft.edges, draft.word,
                              after.storeys_over(after.edges[draft.edges.last()].exponent), rank};
    after.by_rank[rank] = number;
    after.residues[(std::size_t{number} + 1) * after.moduli.size - 1] = 0;  // The last modulus is 1.
  });
  if (after.moduli.size > 1) store_residues(circuit, first);
}

/// The number of each draft's marking, or no_index for one without digits. They lie in order within `edges`.
inline View<Index> update_nodes(BulkCircuit& circuit, View<Draft> drafts, Span edges) {
  Device& device = circuit.device;
  const View<Index> numbers = device.make<Index>(drafts.size);
  const Scratch scratch(device, "UpdateNodes");
  name_blocks(circuit, drafts, edges);
  const View<Index> missing = attempt_with_room(
      circuit, drafts.size, [=] BRITTON_HD(const OpenCircuit& open, const Team& team, Index i) {
        const Span span = drafts[i].edges;
        const auto digit = [&](Index j) { return open.edges[span.begin + j]; };
        const Index number = span.size == 0 ? no_index
                             : span.size <= open.short_digits
                                 ? open.intern(team, span.size, digit, drafts[i].word)
                                 : find_long(open, span);
        if (team.leads()) numbers[i] = number;
        return span.size == 0 || number != no_index;
      });
  if (missing.size == 0) return numbers;
  insert_long(circuit,
              tabulate<Draft>(device, missing.size, [=] BRITTON_HD(Index j) { return drafts[missing[j]]; }));
  const CircuitView after = circuit.view();
  device.launch(missing.size, [=] BRITTON_HD(Index j) {
    numbers[missing[j]] = find_long(after, drafts[missing[j]].edges);
  });
  return numbers;
}

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
