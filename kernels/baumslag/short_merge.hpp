// Merges words whose elements and numbers are short, with a few launches, and as a rule with one or two waits
// for the device. It gives the same result as Lemma 60 of Mattes and Weiß.
//
// Each team takes a group of neighbouring positions. At one of them, its anchor, Lemmas 24 and 56 give a
// candidate for the power y that the inside leaves. From there the team multiplies outwards, and should
// reach the next group's anchor with that group's y. At the first group where it does not, the merge ends or
// has to go on in bulk. So a wrong candidate can cost time, but cannot change a verdict. Most merges end
// within their first group, which is therefore tried first.
#pragma once

#include "kernels/baumslag/positions.hpp"
#include "kernels/baumslag/short_product.hpp"
#include "kernels/launch/clones.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

/// A core takes more, as an anchor costs it several positions.
constexpr Index positions_a_group = Launcher::is_host ? 256 : 16;

/// A position, and the y that arrives there.
struct Foothold {
  Index position = no_index;
  Value y;
};

/// Passes positions that pinch, but not `end`, while their elements lie in their bricks and the window can
/// multiply them.
[[gnu::flatten]] BRITTON_CLONES BRITTON_HD inline Foothold climb_in_window(const StoreView& store,
                                                                           SpanPair pair, Foothold at,
                                                                           Index end) {
  const Window& window = store.window[0];
  const View<Brick> bricks = store.bricks;
  // This is position_at, with what two neighbours share kept in registers.
  const Index last = lesser(end, count_positions(pair) - 1);
  const auto climb = [&](auto binary) {
    int inner = position_at(bricks, pair, at.position).inner;
    for (Brick right = bricks[pair.right.begin + at.position]; at.position < last; ++at.position) {
      const Brick left = bricks[pair.left.last() - at.position];
      const Brick next = bricks[pair.right.begin + at.position + 1];
      if (left.is_stored() || right.is_stored() || next.beta() != -left.beta() ||
          !window.pinches<binary.value>(left.element(), right.element(), inner, left.beta(), at.y.bits))
        break;
      inner = left.beta();
      right = next;
    }
  };
  window.is_binary() ? climb(std::true_type{}) : climb(std::false_type{});
  return at;
}

/// One team's way through the positions of a merge.
class Climber {
 public:
  BRITTON_HD Climber(const StoreView& store, const OpenCircuit& circuit, const Team& team, SpanPair pair)
      : arithmetic(circuit, team), product(store, arithmetic), store_(&store), pair_(pair) {}

  ShortArithmetic arithmetic;
  ShortProduct product;

  /// Passes positions that pinch, but not `end`. If it stops earlier, `product` is that position's, unless
  /// the arithmetic has failed.
  BRITTON_HD Foothold climb(Foothold at, Index end) {
    while (at.position < end) {
      if (store_->window.size > 0) at = climb_in_window(*store_, pair_, at, end);
      if (at.position == end) break;
      const Facing facing = position_at(store_->bricks, pair_, at.position);
      product.multiply(facing.left, facing.inner, at.y, facing.right);
      Value y;
      if (!product.is_power(facing.outer, y) || arithmetic.failed) break;
      at = {at.position + 1, y};
    }
    return at;
  }

  /// The first position in [begin, end) whose y follows from it and its inner neighbour. `begin` is not 0.
  BRITTON_HD Foothold find_anchor(Index begin, Index end) {
    for (Index i = begin; i < end; ++i) {
      const Facing here = position_at(store_->bricks, pair_, i);
      const Facing inside = position_at(store_->bricks, pair_, i - 1);
      Value y;
      if (here.inner < 0 && inside.inner < 0) {
        y = total_height(inside);
      } else if (here.inner > 0 && here.outer > 0) {
        y = -total_height(here);
      } else if (here.inner < 0 || here.outer == 0 || !solve_logarithm(here, y)) {
        continue;
      }
      return arithmetic.failed ? Foothold{} : Foothold{i, y};
    }
    return {};
  }

 private:
  BRITTON_HD Value height(Brick brick) const { return store_->run(brick, brick.size() - 1).height; }
  BRITTON_HD Value total_height(const Facing& facing) {
    return arithmetic.add(height(facing.left), height(facing.right));
  }

  /// Lemma 24: b^-1 w t^y w' b can pinch only if A(w) + q^(h(w) + y) A(w') = 0.
  BRITTON_HD bool solve_logarithm(const Facing& facing, Value& y) {
    Value left;
    Value right;
    if (magnitude(store_->relation.q) == 1 || !find_valuation(facing.left, left) ||
        !find_valuation(facing.right, right))
      return false;
    y = arithmetic.add(arithmetic.add(left, -right), -height(facing.left));
    return true;
  }

  /// Of A(w), unless that is zero.
  BRITTON_OUTLINED bool find_valuation(Brick brick, Value& valuation) {
    const CircuitView& circuit = arithmetic.circuit;
    if (brick.size() > ShortProduct::most_runs) return false;
    Value lowest;
    for (Index i = 1; i < brick.size(); ++i) {
      if (arithmetic.compare(store_->run(brick, i).height, lowest) < 0) lowest = store_->run(brick, i).height;
    }
    Value sum;
    for (Index i = 0; i < brick.size(); ++i) {
      const Run run = store_->run(brick, i);
      const Summand term =
          times_q_power(circuit, store_->relation, run.k, arithmetic.add(run.height, -lowest));
      sum = arithmetic.add(sum, arithmetic.scale(term.mantissa, term.exponent));
    }
    if (sum.bits != 0) valuation = arithmetic.add(circuit.valuation(sum), lowest);
    return sum.bits != 0;
  }

  const StoreView* store_;
  SpanPair pair_;
};

/// What the merges count besides the circuit.
constexpr Index claimed_runs = first_free_cell;
constexpr Index still_climbing = first_free_cell + 1;

/// Moves each merge on to the place where its first group fails to join the next.
inline void climb_all_groups(Store& store, const OpenCircuit& open, View<SpanPair> pairs,
                             View<MergeState> states, View<Index> active, Index most_positions) {
  Device& device = store.device;
  const Scratch scratch(device, "groups");
  const StoreView view = store.view();
  // A bound on their number spares a wait.
  const Index most_groups = active.size + most_positions / positions_a_group;
  const Segments groups{offsets(device, active.size, [=] BRITTON_HD(Index i) {
    const MergeState state = states[active[i]];
    return state.is_stuck ? 0
                          : whole_parts(count_positions(pairs[active[i]]) - state.pinched, positions_a_group);
  })};
  const View<Index> owner = device.make<Index>(most_groups);
  const View<Foothold> anchors = device.make<Foothold>(most_groups);
  device.launch_teams(
      most_groups, !open.is_closed,
      [=] BRITTON_HD(const Team& team, Index g) {
        const Index i = groups.find(g);
        if (team.leads()) owner[g] = i;
        if (i == active.size) return;
        const MergeState state = states[active[i]];
        const Index begin = state.pinched + (g - groups.starts[i]) * positions_a_group;
        const Index end = lesser(begin + positions_a_group, count_positions(pairs[active[i]]));
        const Foothold anchor = begin == state.pinched
                                    ? Foothold{begin, state.y}
                                    : Climber(view, open, team, pairs[active[i]]).find_anchor(begin, end);
        if (team.leads()) anchors[g] = anchor;
      },
      16);

  const View<Foothold> ends = device.make<Foothold>(most_groups);
  const View<Index> first_gap = filled(device, active.size, no_index);
  device.launch_teams(
      most_groups, !open.is_closed,
      [=] BRITTON_HD(const Team& team, Index g) {
        const Index i = owner[g];
        if (i == active.size || anchors[g].position == no_index) return;
        const Foothold next = g + 1 < groups.starts[i + 1] ? anchors[g + 1] : Foothold{};
        // With no anchor to reach, this is the first gap anyway, so the team may as well try the next group.
        const Index end = lesser(next.position, anchors[g].position + 2 * positions_a_group);
        const Foothold reached = Climber(view, open, team, pairs[active[i]]).climb(anchors[g], end);
        if (!team.leads()) return;
        ends[g] = reached;
        if (reached.position != next.position || reached.y.bits != next.y.bits) lower_to(first_gap[i], g);
      },
      positions_a_group);
  device.launch(active.size, [=] BRITTON_HD(Index i) {
    if (first_gap[i] == no_index) return;
    states[active[i]].pinched = ends[first_gap[i]].position;
    states[active[i]].y = ends[first_gap[i]].y;
  });
}

/// Makes a brick of a product, unless there is no room for its runs.
BRITTON_HD inline bool store_product(const Team& team, const ShortProduct& product, View<Run> runs,
                                     Index first_run, View<Index> tally, Brick& brick) {
  if (Brick::try_in_place(product.size(), product, brick)) return true;
  const Index first =
      ask_once(team, [&] { return claim(tally[claimed_runs], product.size(), first_run, runs.size); });
  if (first == no_index) return false;
  share(team, product.size(), [&](Index r) { runs[first + r] = product(r); });
  brick = Brick::stored({first, product.size()});
  return true;
}

/// Takes each merge through one group, and ends it there if it can. Lists the others, by their place in
/// `active`.
inline void climb_one_group(Store& store, const OpenCircuit& open, Index first_run, View<SpanPair> pairs,
                            View<MergeState> states, View<Index> active, View<Index> unfinished) {
  const StoreView view = store.view();
  list_failures_of_teams(
      store.device, !open.is_closed, unfinished, open.tally, listed_failures,
      [=] BRITTON_HD(const Team& team, Index i) {
        MergeState state = states[active[i]];
        if (state.stride == 0 || state.is_stuck) return state.stride == 0;
        Climber climber(view, open, team, pairs[active[i]]);
        const Index end = state.pinched + positions_a_group;
        const Foothold reached = climber.climb({state.pinched, state.y}, end);
        state.pinched = reached.position;
        state.y = reached.y;
        if (reached.position == end) {
          if (team.leads()) fetch_add(open.tally[still_climbing], 1);
        } else if (climber.arithmetic.failed) {
          state.is_stuck = true;
        } else if (store_product(team, climber.product, view.runs, first_run, open.tally, state.middle)) {
          state.stride = 0;
        }
        once(team, [&] { states[active[i]] = state; });
        return state.stride == 0;
      },
      8);
}

/// What the teams of a merge may do.
enum class Numbers : std::uint8_t { stored_ones, new_ones };

/// Takes the merges in `active` as far as teams can, and returns those that are left. Between them they have
/// at most `most_positions`.
inline View<Index> merge_in_teams(Store& store, Numbers numbers, View<SpanPair> pairs,
                                  View<MergeState> states, View<Index> active, Index most_positions) {
  Device& device = store.device;
  MarkingRoom room(store.circuit, numbers == Numbers::new_ones ? 2 * lesser<Index>(active.size, 1 << 14) : 0);
  // Few merges have large products, and a second try would cost them more than the room does.
  std::size_t run_room =
      4 * std::size_t{active.size} + ShortProduct::most_runs * lesser<Index>(active.size, 1 << 11);
  for (bool takes_all_groups = false; true;) {
    const View<Index> unfinished = device.make<Index>(active.size);
    const OpenCircuit open = room.open();
    const Index first_run = store.runs.extend(run_room, Fill::sparse);
    if (takes_all_groups) climb_all_groups(store, open, pairs, states, active, most_positions);
    climb_one_group(store, open, first_run, pairs, states, active, unfinished);
    const std::vector<Index> tally = room.close();
    store.runs.truncate(first_run + lesser<std::size_t>(tally[claimed_runs], run_room));
    const bool sufficed = room.sufficed() && tally[claimed_runs] <= run_room;
    run_room = greater<std::size_t>(run_room, tally[claimed_runs]);

    const bool is_last = sufficed && (takes_all_groups || tally[still_climbing] == 0);
    const bool stays_stuck = sufficed && !is_last;
    const View<Index> was = active;
    active = tabulate<Index>(device, tally[listed_failures], [=] BRITTON_HD(Index i) {
      if (!stays_stuck) states[was[unfinished[i]]].is_stuck = false;
      return was[unfinished[i]];
    });
    if (is_last || active.size == 0) return active;
    takes_all_groups = takes_all_groups || sufficed;
  }
}

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
