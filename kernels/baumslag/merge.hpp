// Multiplies many pairs of Britton-reduced words of G(p,pq), and keeps the products reduced. One such product
// is called a merge; this is Lemma 60 of Mattes and Weiß.
//
// Teams first do whatever is short (short_merge.hpp). The rest goes in rounds. A round tests a
// stride of positions of every merge at once, in O(1) launches. The strides double, so there are
// logarithmically many rounds, and the work is in proportion to what really cancels. The paper's own schedule
// leaves nothing to teams, and tests all positions in one stride.
#pragma once

#include <cstring>
#include <functional>

#include "kernels/baumslag/pinch_values.hpp"
#include "kernels/baumslag/product.hpp"
#include "kernels/baumslag/short_merge.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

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
                         MergeSchedule schedule) {
  Device& device = store.device;
  const Scratch scratch(device, "round");
  const Ragged tested = spread(device, active.size, [=] BRITTON_HD(Index i) {
    return lesser(states[active[i]].stride, count_positions(pairs[active[i]]) - states[active[i]].pinched);
  });
  // An element that lies in its brick has at most three runs.
  const Index first_run = store.runs.extend(6 * std::size_t{tested.items});
  const StoreView view = store.view();
  const View<Position> positions = tabulate<Position>(device, tested.items, [=] BRITTON_HD(Index x) {
    const auto runs_of = [&](Brick brick, Index first) {
      if (brick.is_stored()) return brick.runs();
      for (Index r = 0; r < brick.size(); ++r) view.runs[first + r] = view.run(brick, r);
      return Span{first, brick.size()};
    };
    const Index m = active[tested.owner[x]];
    const Facing facing = position_at(view.bricks, pairs[m], states[m].pinched + tested.position(x));
    const bool given = tested.position(x) == 0;
    return Position{runs_of(facing.left, first_run + 6 * x),
                    runs_of(facing.right, first_run + 6 * x + 3),
                    given ? states[m].y : Value{},
                    static_cast<std::int8_t>(facing.inner),
                    static_cast<std::int8_t>(facing.outer),
                    given,
                    false};
  });
  const Index chained = tested.items > active.size ? find_pinch_values(store, positions, schedule) : 0;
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
      state.stride = 2 * tested.size(i);
    } else {
      state.stride = positions[x].given ? 0 : 1;
      state.middle = Brick::stored(tests[x].product);
    }
  });
  return chained;
}

/// Finds where each merge ends. Between them they have at most `most_positions`. One whose right factor is
/// empty ends at once. `after_round` is told of each round in bulk, and how many of its positions needed
/// Lemma 57.
inline View<MergeState> find_ends(Store& store, View<SpanPair> pairs, Index most_positions,
                                  MergeSchedule schedule, const std::function<void(Index)>& after_round) {
  Device& device = store.device;
  const View<MergeState> states = device.make<MergeState>(pairs.size);
  const Scratch scratch(device, "Lemma 60");
  View<Index> active = tabulate<Index>(device, pairs.size, [=] BRITTON_HD(Index m) {
    states[m] = {{}, 0, pairs[m].right.size == 0 ? 0 : schedule.first_stride, {}, false};
    return m;
  });
  // A device holds about so many warps at a time. With more work than that, single threads first take what
  // needs no new marking, which is nearly all of most words.
  constexpr Index resident_warps = 1 << 12;
  if (!Launcher::is_host && store.circuit.short_digits > 0 &&
      active.size + most_positions / positions_a_group > resident_warps)
    active = merge_in_teams(store, Numbers::stored_ones, pairs, states, active, most_positions);
  while (active.size > 0) {
    const View<Index> was = active;
    if (store.circuit.short_digits > 0) {
      active = merge_in_teams(store, Numbers::new_ones, pairs, states, was, most_positions);
    } else {
      const View<Index> open =
          select(device, was.size, [=] BRITTON_HD(Index i) { return states[was[i]].stride > 0; });
      active = tabulate<Index>(device, open.size, [=] BRITTON_HD(Index i) { return was[open[i]]; });
    }
    if (active.size > 0) after_round(merge_round(store, pairs, states, active, schedule));
  }
  return states;
}

/// Appends the merged words to `bricks`, which may be the store's own. `words` gets their spans.
inline void join_ends(Store& store, View<SpanPair> pairs, View<MergeState> states, Pool<Brick>& bricks,
                      View<Span> words) {
  Device& device = store.device;
  const Segments out = lay_out(device, pairs.size, [=] BRITTON_HD(Index m) {
    const SpanPair pair = pairs[m];
    return pair.left.size + (pair.right.size == 0 ? 0 : pair.right.size - 2 * states[m].pinched - 1);
  });
  const Index first = bricks.extend(out.items);
  const View<Brick> from = store.bricks.view();
  const View<Brick> to = bricks.view();
  for_each_stretch(device, out, [=] BRITTON_HD(Index m, Index begin, Index end) {
    const SpanPair pair = pairs[m];
    const Index start = out.starts[m];
    const Index pinched = states[m].pinched;
    const Index seam = start + (pair.right.size == 0 ? pair.left.size : pair.left.size - 1 - pinched);
    const auto copy = [&](Index source, Index target, Index stop) {
      if (target >= stop) return;
      if (Launcher::is_host) {
        memcpy(&to[first + target], &from[source], (stop - target) * sizeof(Brick));
      } else {
        to[first + target] = from[source];
      }
    };
    if (begin == start) words[m] = {first + start, out.size(m)};
    copy(pair.left.begin + begin - start, begin, lesser(end, seam));
    if (begin <= seam && seam < end)
      to[first + seam] = states[m].middle.with_beta(from[pair.left.last() - pinched].beta());
    const Index after = greater(begin, seam + 1);
    copy(pair.right.begin + pinched + after - seam, after, end);
  });
}

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
