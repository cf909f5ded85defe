// Turns many sums of digits into compact form, in O(1) launches and one sort. This includes ExtendChains,
// Lemma 20 of Mattes and Weiß.
//
// A chain is a run of nodes whose exponents are consecutive, so a carry stays within its chain. The chains of
// all the sums are laid end to end, with room for the carries between them, and are compacted as one long
// number. Compact forms are unique, so no chain affects the next. A chain gains a node only where a non-zero
// digit lands past its end.
#pragma once

#include <optional>

#include "kernels/circuits/digits.hpp"
#include "kernels/circuits/splitting.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

/// One digit of one sum.
struct Addend {
  Value exponent;
  Index sum = 0;
  std::int32_t digit = 0;
};

struct AddendLess {
  CircuitView circuit;

  BRITTON_HD bool operator()(const Addend& x, const Addend& y) const {
    return x.sum != y.sum ? x.sum < y.sum : circuit.compare(x.exponent, y.exponent) < 0;
  }
};

/// sign * marking + word
struct Operand {
  Index marking = no_index;
  int sign = 1;
  std::int64_t word = 0;
};

/// The non-zero digits of some numbers. Addend::sum is the index of the number over `per_sum`.
inline View<Addend> explode(BulkCircuit& circuit, View<Operand> operands, Index per_sum) {
  Device& device = circuit.device;
  const CircuitView view = circuit.view();
  const Ragged support = spread(device, operands.size, [=] BRITTON_HD(Index i) {
    Index count = view.edges_of(operands[i].marking).size;
    Edge edge;
    for (WordDigits digits(operands[i].word, view.base); digits.next(edge);) ++count;
    return count;
  });
  const View<Addend> addends = device.make<Addend>(support.items);
  device.launch(support.items, [=] BRITTON_HD(Index item) {
    const Index i = support.owner[item];
    const Operand x = operands[i];
    const Span span = view.edges_of(x.marking);
    // The word's digits come first, so that the exponents ascend.
    const Index to_end = support.starts[i + 1] - item;
    Edge edge;
    if (to_end <= span.size) {
      edge = view.edges[span.begin + span.size - to_end];
      addends[item] = {edge.exponent, i / per_sum, x.sign * edge.digit};
    } else if (support.position(item) == 0) {
      for (WordDigits digits(x.word, view.base); digits.next(edge); ++item)
        addends[item] = {edge.exponent, i / per_sum, edge.digit};
    }
  });
  return addends;
}

/// The compact digits of each sum, sorted by sum and exponent. A digit's exponent is its offset plus the one
/// in its Addend, which is the nearest of the input below it.
struct ChainDigits {
  View<Addend> digits;
  View<Index> offsets;
};

/// Cell i of a chain holds the coefficient of the exponent that is i past that of the chain's anchor.
struct Chains {
  Ragged layout;
  View<Addend> anchors;
  View<std::int64_t> cells;
};

/// After the chains, a last digit 1 makes the long number positive.
template <class Coefficient>
View<std::int64_t> fill_cells(Device& device, Index count, const Coefficient& coefficient) {
  return tabulate<std::int64_t>(device, (count + 2) / tile * tile + tile, [=] BRITTON_HD(Index i) {
    return i < count ? coefficient(i) : std::int64_t{i == count ? 1 : 0};
  });
}

/// What to do where a Distance is doubtful.
enum class Doubts : std::uint8_t { resolve, take_as_far };

inline ChainDigits compact_chains(BulkCircuit& circuit, Index count, View<Addend> addends,
                                  Doubts doubts = Doubts::resolve);

/// Tells which of some pairs of markings are one unit apart.
struct Neighbours {
  static constexpr std::uint64_t no_pair = ~std::uint64_t{0};

  View<std::uint64_t> pairs;  ///< In order.
  View<Addend> rests;  ///< The digits of each difference less a unit, under the first place of its pair.

  /// For two large exponents of one sign.
  BRITTON_HD static std::uint64_t pair_of(Value lower, Value upper) {
    const bool is_positive = lower.bits > 0;
    return std::uint64_t{(is_positive ? upper : lower).marking()} << 32 |
           (is_positive ? lower : upper).marking();
  }

  [[nodiscard]] BRITTON_HD bool has(std::uint64_t pair) const {
    const Index sum = partition_point(0, pairs.size, [&](Index i) { return pairs[i] < pair; });
    const Index rest = partition_point(0, rests.size, [&](Index i) { return rests[i].sum < sum; });
    return sum < pairs.size && (rest == rests.size || rests[rest].sum != sum);
  }
};

/// If two markings are one unit apart, their digits with large exponents are the same, and cancel. So their
/// difference needs no doubt resolved, and the recursion ends one call down.
inline Neighbours find_neighbours(BulkCircuit& circuit, View<std::uint64_t> pairs) {
  Device& device = circuit.device;
  device.sort(pairs, WordLess{});
  const std::int64_t unit = circuit.unit.size;
  const View<Operand> operands = tabulate<Operand>(device, 2 * pairs.size, [=] BRITTON_HD(Index j) {
    const std::uint64_t pair = pairs[j / 2];
    if (pair == Neighbours::no_pair || (j >= 2 && pairs[j / 2 - 1] == pair)) return Operand{};
    return j % 2 == 0 ? Operand{static_cast<Index>(pair >> 32), 1, -unit}
                      : Operand{static_cast<Index>(pair), -1};
  });
  return {pairs,
          compact_chains(circuit, pairs.size, explode(circuit, operands, 2), Doubts::take_as_far).digits};
}

/// A chain from each exponent that occurs, as far as the next one or as a carry can run. Uses up the addends.
/// Nothing if they all cancel.
inline std::optional<Chains> sparse_chains(BulkCircuit& circuit, View<Addend> addends, Doubts doubts) {
  Device& device = circuit.device;
  const CircuitView view = circuit.view();
  device.sort(addends, AddendLess{view});

  // Equal nodes of a sum become one coefficient.
  const View<std::int64_t> running =
      tabulate<std::int64_t>(device, addends.size, [=] BRITTON_HD(Index i) { return addends[i].digit; });
  device.scan(running, WordSum{});
  const View<Index> ends = select(device, addends.size, [=] BRITTON_HD(Index i) {
    return i + 1 == addends.size || addends[i].sum != addends[i + 1].sum ||
           addends[i].exponent.bits != addends[i + 1].exponent.bits;
  });
  const View<std::int64_t> totals = tabulate<std::int64_t>(device, ends.size, [=] BRITTON_HD(Index j) {
    return running[ends[j]] - (j == 0 ? 0 : running[ends[j - 1]]);
  });
  const View<Index> live = select(device, ends.size, [=] BRITTON_HD(Index j) { return totals[j] != 0; });
  if (live.size == 0) return std::nullopt;

  const View<Addend> anchors =
      tabulate<Addend>(device, live.size, [=] BRITTON_HD(Index j) { return addends[ends[live[j]]]; });
  const auto distance_after = [=] BRITTON_HD(Index j, Index cap) {
    if (j + 1 == anchors.size || anchors[j + 1].sum != anchors[j].sum) return Distance{cap};
    return view.distance(anchors[j].exponent, anchors[j + 1].exponent, cap);
  };
  // Past a chain's last node: the digits of a coefficient, a carry, one for compactness, and a zero.
  constexpr Index most_room = 64 + 3;
  const View<Index> found = filled(device, 2, no_index);
  device.launch(live.size, [=] BRITTON_HD(Index j) {
    Index length = 1;
    while (length < view.powers.size && view.powers[length] <= magnitude(totals[live[j]])) ++length;
    lower_to(found[0], ~length);
    if (distance_after(j, most_room).is_doubtful) lower_to(found[1], j);
  });
  const std::vector<Index> facts = device.download(found);
  const Index room = ~facts[0] + 3;
  const auto pair_after = [=] BRITTON_HD(Index j) {
    return distance_after(j, room).is_doubtful
               ? Neighbours::pair_of(anchors[j].exponent, anchors[j + 1].exponent)
               : Neighbours::no_pair;
  };
  Neighbours neighbours;
  if (facts[1] != no_index && doubts == Doubts::resolve)
    neighbours = find_neighbours(circuit, tabulate<std::uint64_t>(device, live.size, pair_after));
  const Ragged layout = spread(device, live.size, [=] BRITTON_HD(Index j) {
    const Distance distance = distance_after(j, room);
    return !distance.is_doubtful || neighbours.has(pair_after(j)) ? distance.size : room;
  });
  return Chains{layout, anchors, fill_cells(device, layout.items, [=] BRITTON_HD(Index i) {
                  return layout.position(i) == 0 ? totals[live[layout.owner[i]]] : std::int64_t{0};
                })};
}

/// One chain for each of `count` sums, from its least exponent to its greatest. That needs no sort, but it is
/// nothing if there would be more than a few cells for an addend.
inline std::optional<Chains> dense_chains(Device& device, Index count, View<Addend> addends) {
  // The least exponent's bits, and the negative of the greatest's. Those with two markings are far apart.
  constexpr std::int64_t unset = ~std::uint64_t{0} >> 1;
  const View<std::int64_t> extremes =
      tabulate<std::int64_t>(device, 2 * count, [=] BRITTON_HD(Index) { return unset; });
  // A thread takes several neighbours, so that few atomic operations meet in one cell.
  constexpr Index group = Launcher::is_host ? 256 : 8;
  device.launch(
      whole_parts(addends.size, group),
      [=] BRITTON_HD(Index g) {
        for (Index i = g * group, end = lesser(addends.size, i + group); i < end;) {
          const Index sum = addends[i].sum;
          std::int64_t least = unset;
          std::int64_t greatest = -unset;
          for (; i < end && addends[i].sum == sum; ++i) {
            least = lesser(least, addends[i].exponent.bits);
            greatest = greater(greatest, addends[i].exponent.bits);
          }
          lower_to(extremes[2 * sum], least);
          lower_to(extremes[2 * sum + 1], -greatest);
        }
      },
      group);
  const Index most = lesser<Index>(addends.size, max_items / 16) * 8;
  const View<Addend> anchors = device.make<Addend>(count);
  const View<Index> starts = offsets(device, count, [=] BRITTON_HD(Index s) {
    anchors[s] = {{extremes[2 * s]}, s, 0};
    if (extremes[2 * s] == unset) return Index{0};
    const std::uint64_t range =
        -static_cast<std::uint64_t>(extremes[2 * s + 1]) - static_cast<std::uint64_t>(extremes[2 * s]);
    // Fewer than 2^31 digits carry no further than this.
    return static_cast<Index>(lesser<std::uint64_t>(range, most)) + 35;
  });
  const Index items = device.read(starts, count);
  if (items > most) return std::nullopt;
  const View<std::int64_t> cells =
      fill_cells(device, items, [] BRITTON_HD(Index) { return std::int64_t{0}; });
  device.launch(addends.size, [=] BRITTON_HD(Index i) {
    const Addend addend = addends[i];
    fetch_add(cells[starts[addend.sum] + static_cast<Index>(addend.exponent.bits - extremes[2 * addend.sum])],
              addend.digit);
  });
  return Chains{with_owners(device, {starts, items}), anchors, cells};
}

/// For `count` sums. Uses up the addends.
inline ChainDigits compact_chains(BulkCircuit& circuit, Index count, View<Addend> addends, Doubts doubts) {
  Device& device = circuit.device;
  std::optional<Chains> found =
      circuit.short_digits > 0 ? dense_chains(device, count, addends) : std::nullopt;
  if (!found) found = sparse_chains(circuit, addends, doubts);
  if (!found) return {};
  const Chains chains = *found;
  const View<std::int16_t> compact = compact_digits(device, chains.cells, circuit.base);
  const View<Index> marked =
      select(device, chains.layout.items, [=] BRITTON_HD(Index i) { return compact[i] != 0; });
  const ChainDigits result{device.make<Addend>(marked.size), device.make<Index>(marked.size)};
  device.launch(marked.size, [=] BRITTON_HD(Index j) {
    const Addend anchor = chains.anchors[chains.layout.owner[marked[j]]];
    result.digits[j] = {anchor.exponent, anchor.sum, compact[marked[j]]};
    result.offsets[j] = chains.layout.position(marked[j]);
  });
  return result;
}

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
