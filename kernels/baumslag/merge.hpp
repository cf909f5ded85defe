// Lemma 60: the Britton-reduced products of many pairs of Britton-reduced words of G(p,pq).
//
// A round tests a block of positions of every merge at once, in O(1) launches. The paper's schedule has one
// block for all positions. Doubling blocks take log rounds, but then the work follows what really cancels.
#pragma once

#include "kernels/baumslag/pinch_values.hpp"
#include "kernels/baumslag/product.hpp"

namespace britton::detail::flat::BRITTON_LAUNCHER {

struct MergeSchedule {
  Index first_block = 1;  ///< Positions in the first round.
  Index radix = 4;        ///< Of the long sums; see prefix_sums.
};

struct MergeState {
  Value y;  ///< What the positions that have pinched leave.
  Index pinched = 0;
  Index block = 0;  ///< Positions to test in the next round; 0 when the merge is done.
  Span middle;      ///< Then the element that takes the place of the seam.
};

/// Step 2, for one position.
struct PinchTest {
  Span product;  ///< w (a or t)^y w'
  Value leaves;  ///< The y of the next position, if this one pinches.
  bool pinches = false;
};

inline View<PinchTest> test_pinches(Store& store, View<Position> positions) {
  Device& device = store.device;
  const View<PinchTest> tests = device.make<PinchTest>(positions.size);
  const Scratch scratch(device, "Lemma 60, step 2");
  const View<Span> powers = store_powers(store, positions.size, [=] BRITTON_HD(Index x) {
    return positions[x].inner > 0 ? Run{positions[x].y, {}} : Run{{}, positions[x].y};
  });
  const View<Span> halves = multiply(store, positions.size, [=] BRITTON_HD(Index x) {
    return SpanPair{positions[x].left, powers[x]};
  });
  const View<Span> products = multiply(store, positions.size, [=] BRITTON_HD(Index x) {
    return SpanPair{halves[x], positions[x].right};
  });

  // A reduced power of a looks like one. A power of t need not: multiply by its inverse.
  const StoreView view = store.view();
  const View<Index> doubtful = select(device, positions.size, [=] BRITTON_HD(Index x) {
    const Span product = products[x];
    const std::int8_t outer = positions[x].outer;
    const bool plain_t =
        product.size <= 2 && view.runs[product.begin].k.bits == 0 && view.runs[product.last()].k.bits == 0;
    tests[x] = {product, outer > 0 ? view.runs[product.begin].k : view.height(product),
                outer > 0 ? product.size == 1 : outer < 0 && plain_t};
    return outer < 0 && !plain_t && view.height(product).bits != 0;
  });
  if (doubtful.size == 0) return tests;
  const View<Span> inverses = store_powers(store, doubtful.size, [=] BRITTON_HD(Index i) {
    return Run{-tests[doubtful[i]].leaves, {}};
  });
  const View<Span> rests = multiply(store, doubtful.size, [=] BRITTON_HD(Index i) {
    return SpanPair{products[doubtful[i]], inverses[i]};
  });
  const StoreView after = store.view();
  device.launch(doubtful.size,
                [=] BRITTON_HD(Index i) { tests[doubtful[i]].pinches = after.is_identity(rests[i]); });
  return tests;
}

/// One round for the merges in `active`. Returns how many positions needed Lemma 57.
inline Index merge_round(Store& store, View<SpanPair> pairs, View<MergeState> states, View<Index> active,
                         Index radix) {
  Device& device = store.device;
  const Scratch scratch(device, "round");
  const View<Block> blocks = store.blocks.view();
  const Ragged tested = spread(device, active.size, [=] BRITTON_HD(Index i) {
    const SpanPair pair = pairs[active[i]];
    return lesser(states[active[i]].block,
                  lesser(pair.left.size, pair.right.size) - states[active[i]].pinched);
  });
  const View<Position> positions = tabulate<Position>(device, tested.items, [=] BRITTON_HD(Index x) {
    const Index m = active[tested.owner[x]];
    const Span u = pairs[m].left;
    const Span v = pairs[m].right;
    const Index i = states[m].pinched + tested.position(x);
    const Block left = blocks[u.last() - i];
    const bool facing = i + 1 < v.size && blocks[v.begin + i + 1].beta == -left.beta;
    const bool given = tested.position(x) == 0;
    return Position{left.element,
                    blocks[v.begin + i].element,
                    given ? states[m].y : Value{},
                    static_cast<std::int8_t>(i == 0 ? 0 : blocks[u.last() - i + 1].beta),
                    static_cast<std::int8_t>(facing ? left.beta : 0),
                    given,
                    false};
  });
  const Index chained = tested.items > active.size ? find_pinch_values(store, positions, radix) : 0;
  const View<PinchTest> tests = test_pinches(store, positions);

  // Step 3: the first position that does not pinch, or was tested with a y that its inside did not leave.
  const CircuitView circuit = store.circuit.view();
  const View<Index> first_failure = filled(device, active.size, no_index);
  device.launch(tested.items, [=] BRITTON_HD(Index x) {
    positions[x].given = positions[x].given || circuit.compare(positions[x].y, tests[x - 1].leaves) == 0;
    if (!positions[x].given || !tests[x].pinches) lower_to(first_failure[tested.owner[x]], x);
  });
  device.launch(active.size, [=] BRITTON_HD(Index i) {
    MergeState& state = states[active[i]];
    const Index x = lesser(first_failure[i], tested.starts[i + 1]);
    state.pinched += x - tested.starts[i];
    if (x > tested.starts[i]) state.y = tests[x - 1].leaves;
    if (first_failure[i] == no_index) {
      state.block = 2 * tested.size(i);
    } else {
      state.block = positions[x].given ? 0 : 1;
      state.middle = tests[x].product;
    }
  });
  return chained;
}

/// Adds to `long_sums` the positions that needed Lemma 57.
inline View<Span> merge(Store& store, View<SpanPair> pairs, MergeSchedule schedule,
                        std::uint64_t& long_sums) {
  Device& device = store.device;
  const View<Span> words = device.make<Span>(pairs.size);
  const Scratch scratch(device, "Lemma 60");
  const View<MergeState> states = tabulate<MergeState>(device, pairs.size, [=] BRITTON_HD(Index) {
    return MergeState{{}, 0, schedule.first_block, {}};
  });
  View<Index> active = tabulate<Index>(device, pairs.size, [=] BRITTON_HD(Index m) { return m; });
  while (active.size > 0) {
    long_sums += merge_round(store, pairs, states, active, schedule.radix);
    const View<Index> was = active;
    const View<Index> open =
        select(device, was.size, [=] BRITTON_HD(Index i) { return states[was[i]].block > 0; });
    active = tabulate<Index>(device, open.size, [=] BRITTON_HD(Index i) { return was[open[i]]; });
  }

  const Ragged out = spread(device, pairs.size, [=] BRITTON_HD(Index m) {
    return pairs[m].left.size + pairs[m].right.size - 2 * states[m].pinched - 1;
  });
  const Index first = store.blocks.extend(out.items);
  const View<Block> blocks = store.blocks.view();
  device.launch(out.items, [=] BRITTON_HD(Index b) {
    const Index m = out.owner[b];
    const Index j = out.position(b);
    const SpanPair pair = pairs[m];
    const Index seam = pair.left.size - 1 - states[m].pinched;
    if (j == 0) words[m] = {first + b, out.size(m)};
    Block block = blocks[j <= seam ? pair.left.begin + j : pair.right.begin + states[m].pinched + j - seam];
    if (j == seam) block.element = states[m].middle;
    blocks[first + b] = block;
  });
  return words;
}

}  // namespace britton::detail::flat::BRITTON_LAUNCHER
