// Works on many segments of unequal lengths as one range with offsets, so that a long segment holds up
// no other. Each function takes O(1) launches and linear work, and puts its results in the caller's Scratch.
#pragma once

#include "kernels/launch/device.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

struct SaturatingSum {
  BRITTON_HD Index operator()(Index x, Index y) const { return x > no_index - y ? no_index : x + y; }
};

struct WordSum {
  BRITTON_HD std::int64_t operator()(std::int64_t x, std::int64_t y) const { return x + y; }
};

struct WordLess {
  BRITTON_HD bool operator()(std::uint64_t x, std::uint64_t y) const { return x < y; }
};

struct Maximum {
  BRITTON_HD Index operator()(Index x, Index y) const { return greater(x, y); }
};

/// The first i in [begin, end) where `below` fails, given that it holds on a prefix.
template <class Predicate>
BRITTON_HD Index partition_point(Index begin, Index end, const Predicate& below) {
  while (begin < end) {
    const Index middle = begin + (end - begin) / 2;
    if (below(middle)) {
      begin = middle + 1;
    } else {
      end = middle;
    }
  }
  return begin;
}

template <class T, class Function>
View<T> tabulate(Device& device, Index count, const Function& function, Index cost = 1) {
  const View<T> items = device.make<T>(count);
  device.launch(
      count, [=] BRITTON_HD(Index i) { items[i] = function(i); }, cost);
  return items;
}

inline View<Index> filled(Device& device, Index count, Index value) {
  return tabulate<Index>(device, count, [=] BRITTON_HD(Index) { return value; });
}

/// Segment s is the items starts[s] to starts[s + 1].
struct Segments {
  View<Index> starts;
  Index items = 0;

  [[nodiscard]] BRITTON_HD Index count() const { return starts.size - 1; }
  [[nodiscard]] BRITTON_HD Index size(Index segment) const { return starts[segment + 1] - starts[segment]; }

  /// The segment of an item, by bisection; count() for one past the end.
  [[nodiscard]] BRITTON_HD Index find(Index item) const {
    return partition_point(0, count(), [&](Index s) { return starts[s + 1] <= item; });
  }
};

/// Segments::starts, without waiting for the total.
template <class Size>
View<Index> offsets(Device& device, Index count, const Size& size, Index cost = 1) {
  const View<Index> starts = tabulate<Index>(
      device, count + 1, [=] BRITTON_HD(Index s) { return s == 0 ? Index{0} : Index{size(s - 1)}; }, cost);
  if (count > 1) device.scan(starts, SaturatingSum{});
  return starts;
}

/// Waits for the total.
template <class Size>
Segments lay_out(Device& device, Index count, const Size& size, Index cost = 1) {
  const View<Index> starts = offsets(device, count, size, cost);
  const Index items = device.read(starts, count);
  if (items > max_items) throw std::bad_alloc();
  return {starts, items};
}

/// Segments whose items know their place.
struct Ragged : Segments {
  View<Index> owner;

  [[nodiscard]] BRITTON_HD Index position(Index item) const { return item - starts[owner[item]]; }
};

/// Calls body(segment, begin, end) on stretches of items that cover each segment. A core can search once and
/// then walk. As a template, this is compiled only for the launchers that use it.
template <class Body>
void walk_stretches(Device& device, Segments segments, const Body& body) {
  constexpr Index group = 1024;
  device.launch(
      whole_parts(segments.items, group),
      [=] BRITTON_HD(Index g) {
        const Index end = lesser(segments.items, (g + 1) * group);
        for (Index begin = g * group, s = segments.find(begin); begin < end; ++s) {
          const Index stop = lesser(end, segments.starts[s + 1]);
          if (begin < stop) body(s, begin, stop);
          begin = stop;
        }
      },
      group);
}

/// The same way to the owners, without a branch that short segments would mispredict.
template <Index group>
Ragged with_owners_by_walking(Device& device, Segments segments) {
  const View<Index> owner = device.make<Index>(segments.items);
  device.launch(
      whole_parts(segments.items, group),
      [=] BRITTON_HD(Index g) {
        const Index begin = g * group;
        const Index end = lesser(segments.items, begin + group);
        Index s = segments.find(begin);
        for (Index i = begin; i < end; ++i) owner[i] = 0;
        for (owner[begin] = s++; segments.starts[s] < end; ++s) owner[segments.starts[s]] = s;
        for (Index i = begin, last = 0; i < end; ++i) owner[i] = last = greater(last, owner[i]);
      },
      group);
  return {segments, owner};
}

constexpr Index few_segments = 256;

inline Ragged with_owners(Device& device, Segments segments) {
  if constexpr (Launcher::is_host) return with_owners_by_walking<1024>(device, segments);
  // Among few segments, a bisection for each item costs less than the four launches below.
  if (segments.count() <= few_segments)
    return {segments,
            tabulate<Index>(device, segments.items, [=] BRITTON_HD(Index i) { return segments.find(i); })};
  const View<Index> owner = filled(device, segments.items, 0);
  device.launch(segments.count(), [=] BRITTON_HD(Index s) {
    if (segments.size(s) > 0) owner[segments.starts[s]] = s;
  });
  device.scan(owner, Maximum{});
  return {segments, owner};
}

template <class Body>
void visit_single_items(Device& device, Segments segments, const Body& body) {
  const View<Index> owner = with_owners(device, segments).owner;
  device.launch(segments.items, [=] BRITTON_HD(Index i) { body(owner[i], i, i + 1); });
}

/// As walk_stretches. On a device a stretch is one item.
template <class Body>
void for_each_stretch(Device& device, Segments segments, const Body& body) {
  if constexpr (Launcher::is_host) {
    walk_stretches(device, segments, body);
  } else {
    visit_single_items(device, segments, body);
  }
}

template <class Size>
Ragged spread(Device& device, Index count, const Size& size) {
  return with_owners(device, lay_out(device, count, size));
}

/// The indices where `wanted` holds, in order. Waits.
template <class Predicate>
View<Index> select(Device& device, Index count, const Predicate& wanted) {
  // A core takes a word of flags, which leaves little to scan. A single flag shows in the layout.
  constexpr Index group = Launcher::is_host ? 32 : 1;
  const Index groups = whole_parts(count, group);
  const View<Index> flags = group > 1 ? device.make<Index>(groups) : View<Index>{};
  const auto count_wanted = [=] BRITTON_HD(Index g) {
    Index bits = 0;
    Index set = 0;
    for (Index j = 0, end = lesser(group, count - g * group); j < end; ++j) {
      const Index bit = wanted(g * group + j) ? 1 : 0;
      bits |= bit << j;
      set += bit;
    }
    if (group > 1) flags[g] = bits;
    return set;
  };
  const Segments found = lay_out(device, groups, count_wanted, group);
  const View<Index> chosen = device.make<Index>(found.items);
  device.launch(
      found.items > 0 ? groups : 0,
      [=] BRITTON_HD(Index g) {
        Index bits = group > 1 ? flags[g] : found.size(g);
        if (bits == 0) return;
        for (Index at = found.starts[g]; bits != 0; bits &= bits - 1)
          chosen[at++] = g * group + trailing_zeros(bits);
      },
      group);
  return chosen;
}

/// Calls `easy` once on every index of `hard`, and lists there in any order those where it returns false.
/// tally[cell] counts them.
template <class Attempt>
void list_failures(Device& device, View<Index> hard, View<Index> tally, Index cell, const Attempt& easy,
                   Index cost = 1) {
  // Cores would wait on each other for an atomic addition at every index.
  constexpr Index most = Launcher::is_host ? 64 : 1;
  const Index group = greater<Index>(1, most / cost);
  device.launch(
      whole_parts(hard.size, group),
      [=] BRITTON_HD(Index g) {
        Index failed[most];
        Index failures = 0;
        for (Index i = g * group, end = lesser(hard.size, i + group); i < end; ++i) {
          if (!easy(i)) failed[failures++] = i;
        }
        if (failures == 0) return;
        const Index first = fetch_add(tally[cell], failures);
        for (Index j = 0; j < failures; ++j) hard[first + j] = failed[j];
      },
      group * cost);
}

/// The indices where `easy` returns false, in any order. Waits.
/// This is how machine words come first: the hard cases alone go through the circuit.
template <class Attempt>
View<Index> attempt(Device& device, Index count, const Attempt& easy) {
  if (count == 0) return {};
  const View<Index> hard = device.make<Index>(count);
  const View<Index> listed = filled(device, 1, 0);
  list_failures(device, hard, listed, 0, easy);
  return {hard.data, device.read(listed, 0)};
}

/// Takes `count` places from `first` on, of which `claimed` counts those asked for so far. Returns no_index
/// if they would pass `end`; the count then passes it too, but cannot wrap.
BRITTON_HD inline Index claim(Index& claimed, Index count, Index first, Index end) {
  if (fetch_add(claimed, 0) > max_items) return no_index;
  const std::uint64_t begin = std::uint64_t{first} + fetch_add(claimed, count);
  return begin + count <= end ? static_cast<Index>(begin) : no_index;
}

/// Waits.
template <class Function>
Index maximum(Device& device, Index count, const Function& function) {
  const View<Index> complement = filled(device, 1, no_index);
  device.launch(count, [=] BRITTON_HD(Index i) { lower_to(complement[0], ~function(i)); });
  return ~device.read(complement, 0);
}

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
