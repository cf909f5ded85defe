// Adds many pairs of numbers on a power circuit at once, in O(1) launches (Addition, Lemma 21 of Mattes and
// Weiß).
//
// The sum of two machine words, or of a large number and a small one, takes a few steps, and one team can
// also add short markings. All other sums go through chains.hpp, where additions of the same two markings are
// done only once.
#pragma once

#include "kernels/circuits/chains.hpp"
#include "kernels/circuits/short_arithmetic.hpp"
#include "kernels/circuits/update_nodes.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

struct ValuePair {
  Value x;
  Value y;
};

inline void add_markings(BulkCircuit& circuit, View<Index> hard, View<Value> sums, View<Value> others);

/// x + y for `count` pairs, which a function gives without reading the circuit.
template <class Operands>
View<Value> add(BulkCircuit& circuit, Index count, const Operands& operands) {
  Device& device = circuit.device;
  const View<Value> sums = device.make<Value>(count);
  const Scratch scratch(device, "Addition");
  const View<Value> others = device.make<Value>(count);
  const CircuitView view = circuit.view();
  const View<Index> hard = attempt(device, count, [=] BRITTON_HD(Index i) {
    const ValuePair pair = operands(i);
    if (view.add_easily(pair.x, pair.y, sums[i])) return true;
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
  return add(circuit, chains.digits.size, [=] BRITTON_HD(Index j) {
    return ValuePair{chains.digits[j].exponent, Value{chains.offsets[j]}};
  });
}

/// `count` sums, each as its digits from the unit on, in the form that with_low takes but with their sign,
/// and the machine word of those below. Uses up the addends.
inline View<ValuePair> sum_in_parts(BulkCircuit& circuit, Index count, View<Addend> addends) {
  Device& device = circuit.device;
  const View<ValuePair> parts = device.make<ValuePair>(count);
  const Scratch scratch(device, "Compaction");
  const ChainDigits chains = compact_chains(circuit, count, addends);
  const View<Addend> digits = chains.digits;
  const View<Value> exponents = chain_exponents(circuit, chains);
  const Index first = circuit.edges.extend(digits.size);
  const CircuitView view = circuit.view();
  const View<int> signs = device.make<int>(count);
  const View<Draft> drafts = tabulate<Draft>(
      device, count,
      [=] BRITTON_HD(Index s) {
        const Index begin = partition_point(0, digits.size, [&](Index j) { return digits[j].sum < s; });
        const Index end = partition_point(begin, digits.size, [&](Index j) { return digits[j].sum == s; });
        const SplitDigits split = split_digits(view, {}, end - begin, [&](Index i) {
          return Edge{exponents[begin + i], digits[begin + i].digit};
        });
        signs[s] = split.sign;
        parts[s].y = {split.low};
        const Index high = begin + split.first_high;
        return Draft{{first + high, split.needs_marking ? end - high : 0}, split.word};
      },
      8);
  device.launch(digits.size, [=] BRITTON_HD(Index j) {
    view.edges[first + j] = {exponents[j], signs[digits[j].sum] * digits[j].digit};
  });
  const View<Index> markings = update_nodes(circuit, drafts, {first, digits.size});
  device.launch(count, [=] BRITTON_HD(Index s) {
    parts[s].x = {signs[s] * (markings[s] == no_index ? drafts[s].word : Value::large(markings[s], 0).bits)};
  });
  return parts;
}

/// The values of `count` sums, from their addends, which are used up.
inline View<Value> sum_addends(BulkCircuit& circuit, Index count, View<Addend> addends) {
  const View<ValuePair> parts = sum_in_parts(circuit, count, addends);
  return add(circuit, count, [=] BRITTON_HD(Index s) { return parts[s]; });
}

struct HighSumLess {
  BRITTON_HD bool operator()(const HighSum& x, const HighSum& y) const {
    if (x.larger != y.larger) return x.larger < y.larger;
    return x.smaller != y.smaller ? x.smaller < y.smaller : x.word < y.word;
  }
};

/// Adds others[i] to sums[i] for each i in `hard`.
inline void add_in_bulk(BulkCircuit& circuit, View<Index> hard, View<Value> sums, View<Value> others) {
  Device& device = circuit.device;
  const CircuitView before = circuit.view();
  const View<HighSum> highs = tabulate<HighSum>(device, hard.size, [=] BRITTON_HD(Index j) {
    return split_sum(before, sums[hard[j]], others[hard[j]]).high;
  });
  device.sort(highs, HighSumLess{});
  const View<Index> distinct = select(device, highs.size, [=] BRITTON_HD(Index j) {
    return j == 0 || HighSumLess{}(highs[j - 1], highs[j]);
  });
  const View<Operand> operands = tabulate<Operand>(device, 2 * distinct.size, [=] BRITTON_HD(Index j) {
    const HighSum high = highs[distinct[j / 2]];
    return j % 2 == 0 ? Operand{high.larger, 1, high.word} : Operand{high.other(), high.other_sign(), 0};
  });
  const View<ValuePair> parts = sum_in_parts(circuit, distinct.size, explode(circuit, operands, 2));
  const CircuitView after = circuit.view();
  device.launch(hard.size, [=] BRITTON_HD(Index j) {
    const SplitSum split = split_sum(after, sums[hard[j]], others[hard[j]]);
    const Index found = partition_point(
        0, distinct.size, [&](Index i) { return HighSumLess{}(highs[distinct[i]], split.high); });
    sums[hard[j]] = {split.sign * after.with_low(parts[found].x, split.low).bits};
  });
}

/// The same, but teams take the short ones.
inline void add_markings(BulkCircuit& circuit, View<Index> hard, View<Value> sums, View<Value> others) {
  if (circuit.short_digits == 0) return add_in_bulk(circuit, hard, sums, others);
  const View<Index> left = attempt_with_room(
      circuit, hard.size, [=] BRITTON_HD(const OpenCircuit& open, const Team& team, Index j) {
        ShortArithmetic arithmetic(open, team);
        const Value sum = arithmetic.add(sums[hard[j]], others[hard[j]]);
        if (arithmetic.failed) return false;
        once(team, [&] {
          sums[hard[j]] = sum;
          others[hard[j]] = {};  // It may be called again.
        });
        return true;
      });
  if (left.size == 0) return;
  circuit.device.launch(left.size, [=] BRITTON_HD(Index j) { left[j] = hard[left[j]]; });
  add_in_bulk(circuit, left, sums, others);
}

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
