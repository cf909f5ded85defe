// Addition (Lemma 21) with ExtendChains (Lemma 20): many sums of markings, in O(1) launches and one sort.
//
// The chains of all sums are laid end to end, with room for the carries between them, and compacted as
// one long number. Compact forms are unique, so no chain affects the next. A chain gains a node only where
// a non-zero digit lands past its end.
#pragma once

#include "kernels/circuits/digits.hpp"
#include "kernels/circuits/update_nodes.hpp"

namespace britton::detail::flat::BRITTON_LAUNCHER {

/// One digit of one sum; `place` is a node or, while sorting, its key.
struct Addend {
  std::int64_t place = 0;
  Index sum = 0;
  std::int32_t digit = 0;
};

struct AddendLess {
  BRITTON_HD bool operator()(const Addend& x, const Addend& y) const {
    return x.sum != y.sum ? x.sum < y.sum : x.place < y.place;
  }
};

struct ValuePair {
  Value x;
  Value y;
};

/// Signed digits of a machine word, few of them non-zero; the circuit's own digits need not be these.
class WordDigits {
 public:
  BRITTON_HD WordDigits(std::int64_t x, std::int64_t base) : rest_(x), base_(base) {}

  BRITTON_HD bool next(Edge& edge) {
    if (rest_ == 0) return false;
    place_ += remove_factors(rest_, base_);
    const std::int64_t digit = base_ == 2 ? 2 - (rest_ & 3) : rest_ % base_;
    rest_ -= digit;
    edge = {Node{place_}, static_cast<std::int32_t>(digit)};
    return true;
  }

 private:
  std::int64_t rest_;
  std::int64_t base_;
  std::int64_t place_ = 0;
};

/// The non-zero digits of some values. Addend::sum is the index of the value.
inline View<Addend> explode(BulkCircuit& circuit, View<Value> values) {
  Device& device = circuit.device;
  const CircuitView view = circuit.view();
  const Ragged support = spread(device, values.size, [=] BRITTON_HD(Index i) {
    Index count = values[i].edges().size;
    Edge edge;
    for (WordDigits digits(values[i].is_small() ? values[i].bits : 0, view.base); digits.next(edge);) ++count;
    return count;
  });
  const View<Addend> addends = device.make<Addend>(support.items);
  device.launch(support.items, [=] BRITTON_HD(Index item) {
    const Index i = support.owner[item];
    const Value x = values[i];
    Edge edge;
    if (!x.is_small()) {
      edge = view.edges[x.edges().begin + support.position(item)];
      addends[item] = {edge.node.bits, i, x.sign() * edge.digit};
    } else if (support.position(item) == 0) {
      for (WordDigits digits(x.bits, view.base); digits.next(edge); ++item)
        addends[item] = {edge.node.bits, i, edge.digit};
    }
  });
  return addends;
}

/// The compact digits of each sum, sorted by sum and node. A digit's node is base^offset times the node
/// in its `place`, which is the nearest one of the input below it.
struct ChainDigits {
  View<Addend> digits;
  View<Index> offsets;
};

/// Uses up the addends.
inline ChainDigits compact_chains(BulkCircuit& circuit, View<Addend> addends) {
  Device& device = circuit.device;
  const CircuitView view = circuit.view();
  device.launch(addends.size,
                [=] BRITTON_HD(Index i) { addends[i].place = view.key(Node{addends[i].place}); });
  device.sort(addends, AddendLess{});

  // Equal nodes of a sum become one coefficient.
  const View<std::int64_t> running =
      tabulate<std::int64_t>(device, addends.size, [=] BRITTON_HD(Index i) { return addends[i].digit; });
  device.scan(running, WordSum{});
  const View<Index> ends = select(device, addends.size, [=] BRITTON_HD(Index i) {
    return i + 1 == addends.size || AddendLess{}(addends[i], addends[i + 1]);
  });
  const View<std::int64_t> totals = tabulate<std::int64_t>(device, ends.size, [=] BRITTON_HD(Index j) {
    return running[ends[j]] - (j == 0 ? 0 : running[ends[j - 1]]);
  });
  const View<Index> live = select(device, ends.size, [=] BRITTON_HD(Index j) { return totals[j] != 0; });
  if (live.size == 0) return {};

  // Past a chain's last node: the digits of a coefficient, a carry, one for compactness, and a zero.
  const Index room = 3 + maximum(device, live.size, [=] BRITTON_HD(Index j) {
                       Index length = 0;
                       for (std::int64_t power = 1; power <= magnitude(totals[live[j]]); power *= view.base)
                         ++length;
                       return length;
                     });
  const Ragged chains = spread(device, live.size, [=] BRITTON_HD(Index j) {
    const Addend here = addends[ends[live[j]]];
    if (j + 1 == live.size || addends[ends[live[j + 1]]].sum != here.sum) return room;
    return view.distance(view.node_with_key(here.place), view.node_with_key(addends[ends[live[j + 1]]].place),
                         room);
  });
  // A last digit 1 makes the long number positive.
  const View<std::int64_t> cells =
      tabulate<std::int64_t>(device, (chains.items + 2) / tile * tile + tile, [=] BRITTON_HD(Index i) {
        if (i >= chains.items) return std::int64_t{i == chains.items ? 1 : 0};
        return chains.position(i) == 0 ? totals[live[chains.owner[i]]] : std::int64_t{0};
      });
  const View<std::int16_t> compact = compact_digits(device, cells, view.base);

  const View<Index> marked =
      select(device, chains.items, [=] BRITTON_HD(Index i) { return compact[i] != 0; });
  const ChainDigits result{device.make<Addend>(marked.size), device.make<Index>(marked.size)};
  device.launch(marked.size, [=] BRITTON_HD(Index j) {
    const Addend below = addends[ends[live[chains.owner[marked[j]]]]];
    result.digits[j] = {view.node_with_key(below.place).bits, below.sum, compact[marked[j]]};
    result.offsets[j] = chains.position(marked[j]);
  });
  return result;
}

BRITTON_HD inline Span digits_of_sum(View<Addend> digits, Index sum) {
  const Index begin = partition_point(0, digits.size, [&](Index j) { return digits[j].sum < sum; });
  return {begin, partition_point(begin, digits.size, [&](Index j) { return digits[j].sum == sum; }) - begin};
}

/// Whether compact digits are those of a machine word, which is then put in `word`.
BRITTON_HD inline bool demote(View<Addend> digits, Span span, std::int64_t base, std::int64_t& word) {
  if (span.size > 0 && (digits[span.begin].place < 0 || digits[span.last()].place > 62)) return false;
  Wide total = 0;
  for (Index i = span.size; i-- > 0;) {
    total += digits[span.begin + i].digit;
    const std::int64_t below = i == 0 ? 0 : digits[span.begin + i - 1].place;
    if (!scale_wide(total, base, digits[span.begin + i].place - below, 71)) return false;
  }
  word = static_cast<std::int64_t>(total);
  return fits_word(total);
}

/// Stores compact digits, sorted by sum and node, and gives the value of each sum.
inline void store_markings(BulkCircuit& circuit, View<Addend> digits, View<Value> sums) {
  if (digits.size > Value::max_support) throw std::bad_alloc();
  const Index first = circuit.edges.extend(digits.size);
  const CircuitView view = circuit.view();
  circuit.device.launch(
      sums.size,
      [=] BRITTON_HD(Index s) {
        const Span span = digits_of_sum(digits, s);
        if (demote(digits, span, view.base, sums[s].bits)) return;
        sums[s] = Value::marking({first + span.begin, span.size}, sign_of(digits[span.last()].digit));
      },
      8);
  const View<std::int64_t> residues =
      view.moduli.size == 1 ? View<std::int64_t>{}
                            : running_sums(circuit.device, digits.size, [=] BRITTON_HD(Index j) {
                                return digit_residue(view, Node{digits[j].place},
                                                     sums[digits[j].sum].sign() * digits[j].digit, 0);
                              });
  circuit.device.launch(digits.size, [=] BRITTON_HD(Index j) {
    const Value sum = sums[digits[j].sum];
    Edge edge{Node{digits[j].place}, sum.sign() * digits[j].digit};
    if (residues.size > 0 && !sum.is_small() && first + j == sum.edges().last())
      edge.residue =
          static_cast<std::int32_t>((residues[j + 1] - residues[j + 1 - sum.edges().size]) % view.moduli[0]);
    view.edges[first + j] = edge;
  });
}

inline void add_markings(BulkCircuit& circuit, View<Index> hard, View<Value> sums, View<Value> others);

/// x + y for `count` pairs.
template <class Operands>
View<Value> add(BulkCircuit& circuit, Index count, const Operands& operands) {
  Device& device = circuit.device;
  const View<Value> sums = device.make<Value>(count);
  const Scratch scratch(device, "Addition");
  const View<Value> others = device.make<Value>(count);
  const View<Index> hard = attempt(device, count, [=] BRITTON_HD(Index i) {
    const ValuePair pair = operands(i);
    const bool small = pair.x.is_small() && pair.y.is_small();
    if (small ? fits_word(pair.x.bits + pair.y.bits)
              : pair.x.bits == 0 || pair.y.bits == 0 || pair.x.bits == -pair.y.bits) {
      sums[i] = {pair.x.bits + pair.y.bits};
      return true;
    }
    sums[i] = pair.x;
    others[i] = pair.y;
    return false;
  });
  if (hard.size > 0) add_markings(circuit, hard, sums, others);
  return sums;
}

/// The exponents of compacted digits. Adding an offset changes only digits whose own exponents are small,
/// so the recursion through add ends one call down.
inline View<Value> chain_exponents(BulkCircuit& circuit, ChainDigits chains) {
  const CircuitView view = circuit.view();
  return add(circuit, chains.digits.size, [=] BRITTON_HD(Index j) {
    return ValuePair{view.exponent(Node{chains.digits[j].place}), Value{chains.offsets[j]}};
  });
}

/// The values of `count` sums, from their addends, which are used up.
inline View<Value> sum_addends(BulkCircuit& circuit, Index count, View<Addend> addends) {
  Device& device = circuit.device;
  const View<Value> sums = device.make<Value>(count);
  const Scratch scratch(device, "Compaction");
  const ChainDigits chains = compact_chains(circuit, addends);
  const View<Node> nodes = update_nodes(circuit, chain_exponents(circuit, chains));
  device.launch(nodes.size, [=] BRITTON_HD(Index j) { chains.digits[j].place = nodes[j].bits; });
  store_markings(circuit, chains.digits, sums);
  return sums;
}

/// Adds others[i] to sums[i] for each i in `hard`, through the circuit.
inline void add_markings(BulkCircuit& circuit, View<Index> hard, View<Value> sums, View<Value> others) {
  Device& device = circuit.device;
  const View<Addend> addends =
      explode(circuit, tabulate<Value>(device, 2 * hard.size, [=] BRITTON_HD(Index j) {
                return j % 2 == 0 ? sums[hard[j / 2]] : others[hard[j / 2]];
              }));
  device.launch(addends.size, [=] BRITTON_HD(Index j) { addends[j].sum /= 2; });
  const View<Value> results = sum_addends(circuit, hard.size, addends);
  device.launch(hard.size, [=] BRITTON_HD(Index j) { sums[hard[j]] = results[j]; });
}

}  // namespace britton::detail::flat::BRITTON_LAUNCHER
