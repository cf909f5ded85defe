// Holds all the words of a batch between the levels of the tree algorithm, with their exponents on one power
// circuit. Mattes and Weiß call this a reduced power circuit representation (Definitions 47 and 58).
#pragma once

#include "kernels/baumslag/layout.hpp"
#include "kernels/baumslag/path_window.hpp"
#include "kernels/baumslag/relation.hpp"
#include "kernels/circuits/powers.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

BRITTON_HD inline std::int64_t mod_p(const CircuitView& circuit, const Relation& relation, Value k) {
  if (relation.p == 1) return 0;
  return k.is_small() ? floor_mod(k.bits, relation.p) : circuit.residue(k) % relation.p;
}

/// k q^e in the circuit's base, which is |q| or, if that is 1, 2 (Remark 48).
BRITTON_HD inline Summand times_q_power(const CircuitView& circuit, const Relation& relation, Value k,
                                        Value e) {
  const bool flips = relation.q < 0 && (e.is_small() ? e.bits : circuit.residue(e)) % 2 != 0;
  return {flips ? -k : k, magnitude(relation.q) == 1 ? Value{} : e};
}

struct StoreView {
  Relation relation;
  CircuitView circuit;
  View<Run> runs;
  View<Brick> bricks;
  View<Window> window;  ///< One item or none.

  [[nodiscard]] BRITTON_HD Run run(Brick brick, Index i) const { return brick.run(runs, i); }

  /// h(w)
  [[nodiscard]] BRITTON_HD Value height(Span element) const { return runs[element.last()].height; }

  [[nodiscard]] BRITTON_HD bool is_identity(Span element) const {
    return element.size == 1 && runs[element.begin].k.bits == 0;
  }

  [[nodiscard]] BRITTON_HD std::int64_t mod_p(Value k) const {
    return BRITTON_LAUNCHER::mod_p(circuit, relation, k);
  }
  [[nodiscard]] BRITTON_HD Summand times_q_power(Value k, Value e) const {
    return BRITTON_LAUNCHER::times_q_power(circuit, relation, k, e);
  }
};

struct Store {
  Store(Device& owner, const Relation& rule, Index short_digits = most_short_digits)
      : device(owner), relation(rule), circuit(owner, rule.base, rule.modulus(), short_digits) {}

  /// Valid until the next operation on the store or its circuit.
  [[nodiscard]] StoreView view() const {
    return {relation, circuit.view(), runs.view(), bricks.view(), window.view()};
  }

  void clear() {
    for_each_pool([](auto& pool) { pool.clear(); });
  }
  void release() {
    for_each_pool([](auto& pool) { pool.release(); });
  }
  template <class Visit>
  void for_each_pool(Visit visit) {
    circuit.for_each_pool(visit);
    visit(runs);
    visit(bricks);
    visit(spare_runs);
    visit(spare_bricks);
  }

  Device& device;
  Relation relation;
  BulkCircuit circuit;
  Pool<Run> runs{device};
  Pool<Brick> bricks{device};
  Pool<Run> spare_runs{device};
  Pool<Brick> spare_bricks{device};
  Pool<Window> window{device};
  PathWindow paths;  ///< It takes the place of the window in the leaves, if it has a group.
};

/// Drops the bricks and runs that none of `words` uses, and moves the words. Linear in what is kept.
inline void collect_garbage(Store& store, View<Span> words) {
  Device& device = store.device;
  const Scratch scratch(device, "collect garbage");
  const StoreView old = store.view();
  const Ragged bricks = spread(device, words.size, [=] BRITTON_HD(Index w) { return words[w].size; });
  store.spare_bricks.extend(bricks.items);
  const View<Brick> kept_bricks = store.spare_bricks.view();
  const Ragged runs = spread(device, bricks.items, [=] BRITTON_HD(Index b) {
    kept_bricks[b] = old.bricks[words[bricks.owner[b]].begin + bricks.position(b)];
    return kept_bricks[b].is_stored() ? kept_bricks[b].size() : 0;
  });
  store.spare_runs.extend(runs.items);
  const View<Run> kept_runs = store.spare_runs.view();
  device.launch(runs.items, [=] BRITTON_HD(Index r) {
    kept_runs[r] = old.run(kept_bricks[runs.owner[r]], runs.position(r));
  });
  device.launch(bricks.items, [=] BRITTON_HD(Index b) {
    if (kept_bricks[b].is_stored())
      kept_bricks[b] = Brick::stored({runs.starts[b], runs.size(b)}, kept_bricks[b].beta());
  });
  device.launch(words.size, [=] BRITTON_HD(Index w) { words[w].begin = bricks.starts[w]; });
  store.bricks.swap(store.spare_bricks);
  store.runs.swap(store.spare_runs);
  store.spare_bricks.clear();
  store.spare_runs.clear();
}

/// The elements t^height a^k, from a function that gives each as a Run.
template <class Power>
View<Span> store_powers(Store& store, Index count, const Power& power) {
  const Index first = store.runs.extend(2 * std::size_t{count});
  const View<Run> runs = store.runs.view();
  return tabulate<Span>(store.device, count, [=] BRITTON_HD(Index i) {
    const Run run = power(i);
    runs[first + 2 * i] = {};
    runs[first + 2 * i + 1] = run;
    return run.height.bits == 0 ? Span{first + 2 * i + 1, 1} : Span{first + 2 * i, 2};
  });
}

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
