// Predicts, for each position of a merge, the power y that the positions inside it will leave if they all
// pinch. This is step 1 of Lemma 60 of Mattes and Weiß, and it is what lets all positions be tested at once.
//
// Unless the letters b and b^-1 alternate, Lemma 56 gives y from the position itself or from its inner
// neighbour. Alternating positions form chains, which need the long sums of Lemma 57 where a logarithm (Lemma
// 24) does not cut them short. A predicted value is only a candidate: step 2 checks it against what the
// inside really left.
#pragma once

#include "kernels/baumslag/store.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

/// How the positions that one team cannot take are tested.
struct MergeSchedule {
  Index first_stride = 1;  ///< Positions in the first round.
  Index radix = 4;         ///< Of the long sums; see prefix_sums.
  Index chain = 1;         ///< A logarithm is tried at one in so many positions of a chain.
};

/// A Facing whose elements are stored. The positions of one merge stand together, innermost first.
struct Position {
  Span left;
  Span right;
  Value y;
  std::int8_t inner = 0;
  std::int8_t outer = 0;
  bool given = false;    ///< y is known: this is the merge's first position in this round.
  bool chained = false;  ///< y needs Lemma 57.
};

/// Lemma 24: b^-1 w t^y w' b can pinch only if A(w) + q^(h(w) + y) A(w') = 0.
inline void solve_logarithms(Store& store, View<Position> positions, Index chain) {
  Device& device = store.device;
  const Scratch scratch(device, "logarithms");
  const bool has_logarithms = magnitude(store.relation.q) > 1;
  const View<Index> wanted = select(device, positions.size, [=] BRITTON_HD(Index x) {
    Position& position = positions[x];
    position.chained = !position.given && position.inner > 0 && position.outer < 0;
    return position.chained && has_logarithms && x / 2 % chain == chain - 1;
  });
  if (wanted.size == 0) return;
  const StoreView view = store.view();
  const Ragged runs = spread(device, 2 * wanted.size, [=] BRITTON_HD(Index side) {
    return side % 2 == 0 ? positions[wanted[side / 2]].left.size : positions[wanted[side / 2]].right.size;
  });
  const View<Value> valuations = max_q_power(
      store.circuit, runs, tabulate<Summand>(device, runs.items, [=] BRITTON_HD(Index r) {
        const Position& position = positions[wanted[runs.owner[r] / 2]];
        const Run run =
            view.runs[(runs.owner[r] % 2 == 0 ? position.left : position.right).begin + runs.position(r)];
        return view.times_q_power(run.k, run.height);
      }));
  const View<Value> logarithms = add(store.circuit, wanted.size, [=] BRITTON_HD(Index i) {
    if (valuations[2 * i].is_infinite() || valuations[2 * i + 1].is_infinite()) return ValuePair{};
    return ValuePair{valuations[2 * i], -valuations[2 * i + 1]};
  });
  const View<Value> ys = add(store.circuit, wanted.size, [=] BRITTON_HD(Index i) {
    return ValuePair{logarithms[i], -view.height(positions[wanted[i]].left)};
  });
  device.launch(wanted.size, [=] BRITTON_HD(Index i) {
    Position& position = positions[wanted[i]];
    position.chained = valuations[2 * i].is_infinite() && valuations[2 * i + 1].is_infinite();
    position.y = position.chained ? Value{} : ys[i];
  });
}

/// Lemma 56, rows two and four: b^-1 ... b leaves a to the power of the height inside.
inline void pass_heights_outwards(Store& store, View<Position> positions, View<Value> heights) {
  const Scratch scratch(store.device, "Lemma 56");
  const View<Value> ys = add(store.circuit, positions.size, [=] BRITTON_HD(Index x) {
    if (positions[x].given || positions[x].inner > 0) return ValuePair{};
    return ValuePair{heights[x - 1], positions[x - 1].inner > 0 ? positions[x - 1].y : Value{}};
  });
  store.device.launch(positions.size, [=] BRITTON_HD(Index x) {
    if (!positions[x].given && positions[x].inner < 0) positions[x].y = ys[x];
  });
}

/// Lemma 56, rows one and three: A(w) + q^-h(w') (A(w') + y) for the position inside each chained one, where
/// y counts only as an exponent of a, and only with its part that is known so far.
inline View<Value> chain_constants(Store& store, View<Position> positions, View<Index> chained) {
  Device& device = store.device;
  const StoreView before = store.view();
  const Ragged terms = spread(device, chained.size, [=] BRITTON_HD(Index i) {
    return positions[chained[i] - 1].left.size + positions[chained[i] - 1].right.size + 1;
  });
  const View<Run> runs = tabulate<Run>(device, terms.items, [=] BRITTON_HD(Index r) {
    const Position& inside = positions[chained[terms.owner[r]] - 1];
    const Index j = terms.position(r);
    if (j < inside.left.size) return before.runs[inside.left.begin + j];
    if (j == inside.left.size) return Run{{}, inside.inner > 0 ? Value{} : inside.y};
    return before.runs[inside.right.begin + j - inside.left.size - 1];
  });
  const View<Value> exponents = add(store.circuit, terms.items, [=] BRITTON_HD(Index r) {
    const Position& inside = positions[chained[terms.owner[r]] - 1];
    return ValuePair{runs[r].height,
                     terms.position(r) < inside.left.size ? Value{} : -before.height(inside.right)};
  });
  const StoreView view = store.view();
  return scaled_sums(store.circuit, terms, tabulate<Summand>(device, terms.items, [=] BRITTON_HD(Index r) {
                       return view.times_q_power(runs[r].k, exponents[r]);
                     }));
}

/// Lemma 57: along a run, y(i) = kappa(i) + q^s(i) y(i - 1). With xi the prefix sums of s, that is
/// y(i) = q^xi(i) times the sum of kappa(j) q^-xi(j) up to i.
inline void solve_chains(Store& store, View<Position> positions, View<Index> chained, Index radix) {
  Device& device = store.device;
  const View<Index> depths = tabulate<Index>(device, chained.size, [=] BRITTON_HD(Index i) {
    const Position& inside = positions[chained[i] - 1];
    const bool continues = i > 0 && chained[i - 1] + 2 == chained[i] && !inside.given && inside.inner < 0;
    return continues ? Index{0} : i;
  });
  device.scan(depths, Maximum{});
  device.launch(depths.size, [=] BRITTON_HD(Index i) { depths[i] = i - depths[i]; });

  const View<Value> kappa = chain_constants(store, positions, chained);
  const StoreView first = store.view();
  const View<Value> steps = tabulate<Value>(device, chained.size, [=] BRITTON_HD(Index i) {
    return depths[i] == 0 ? Value{} : -first.height(positions[chained[i] - 1].right);
  });
  const View<Value> xi = prefix_sums(store.circuit, steps, depths, radix);
  const StoreView second = store.view();
  const View<Value> terms =
      scaled(store.circuit, tabulate<Summand>(device, chained.size, [=] BRITTON_HD(Index i) {
               return second.times_q_power(kappa[i], -xi[i]);
             }));
  const View<Value> sums = prefix_sums(store.circuit, terms, depths, radix);
  const StoreView third = store.view();
  const View<Value> ys =
      scaled(store.circuit, tabulate<Summand>(device, chained.size, [=] BRITTON_HD(Index i) {
               return third.times_q_power(sums[i], xi[i]);
             }));
  const CircuitView circuit = store.circuit.view();
  device.launch(chained.size, [=] BRITTON_HD(Index i) {
    positions[chained[i]].y = circuit.is_integer(ys[i]) ? ys[i] : Value{};
  });
}

/// Fills in every y that is not given, and returns how many needed Lemma 57.
inline Index find_pinch_values(Store& store, View<Position> positions, MergeSchedule schedule) {
  Device& device = store.device;
  const Scratch scratch(device, "Lemma 60, step 1");
  const StoreView view = store.view();
  const View<Value> heights = add(store.circuit, positions.size, [=] BRITTON_HD(Index x) {
    return ValuePair{view.height(positions[x].left), view.height(positions[x].right)};
  });
  // b w t^y w' b^-1 can pinch only at height 0.
  device.launch(positions.size, [=] BRITTON_HD(Index x) {
    Position& position = positions[x];
    if (!position.given && position.inner > 0 && position.outer > 0) position.y = -heights[x];
  });
  solve_logarithms(store, positions, schedule.chain);
  pass_heights_outwards(store, positions, heights);

  const Scratch long_sums(device, "Lemma 57");
  const View<Index> chained =
      select(device, positions.size, [=] BRITTON_HD(Index x) { return positions[x].chained; });
  if (chained.size == 0) return 0;
  solve_chains(store, positions, chained, schedule.radix);
  pass_heights_outwards(store, positions, heights);
  return chained.size;
}

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
