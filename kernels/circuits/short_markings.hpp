// Lets teams store short markings in the middle of a launch, through the circuit's hash table.
//
// The host cannot know how many there will be. So it sets room aside, the teams claim that room by atomic
// additions, and one copy back tells the host how much they took. A team that finds no room gives up, and
// is run again with more.
#pragma once

#include <bit>

#include "kernels/circuits/residues.hpp"
#include "kernels/circuits/splitting.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

/// A hash of a list of Edges, which `digit` gives. It is a sum, so that lanes can share it.
template <class Digit>
BRITTON_HD Index hash_digits(const Team& team, Index count, const Digit& digit) {
  const std::uint64_t hash = sum(team, count, [&](Index i) {
    const Edge edge = digit(i);
    const std::uint64_t spread = (static_cast<std::uint64_t>(edge.exponent.bits) + 1) * 0x9e3779b97f4a7c15U +
                                 (static_cast<std::uint64_t>(edge.digit) << 32 | i);
    const std::uint64_t mixed = (spread ^ spread >> 32) * 0xd6e8feb86659fd93U;
    return mixed ^ mixed >> 32;
  });
  return static_cast<Index>(hash * 0x9e3779b97f4a7c15U >> 32);
}

/// The cells that the teams of a launch count in. The last two are for the caller.
enum Tally : Index {
  claimed_markings,
  claimed_edges,
  listed_failures,
  first_free_cell,
  tally_cells = first_free_cell + 2
};

/// The circuit with its room, for one launch or a few.
struct OpenCircuit : CircuitView {
  View<Index> table;
  View<Index> tally;
  Index first_marking = 0;
  Index first_edge = 0;
  bool is_closed = false;  ///< If so, there is no room at all, and no team need be more than a thread.

  /// The number of the marking with these positive compact digits, or no_index if there is no room for it.
  template <class Digit>
  [[nodiscard]] BRITTON_HD Index intern(const Team& team, Index count, const Digit& digit,
                                        std::int64_t word) const {
    Index own = no_index;
    for (Index slot = hash_digits(team, count, digit); true; ++slot) {
      Index& entry = table[slot & (table.size - 1)];
      Index found = ask_once(team, [&] { return load_acquire(entry); });
      if (found == no_index) {
        if (own == no_index) own = store(team, count, digit, word);
        if (own == no_index || (found = ask_once(team, [&] { return publish(entry, own); })) == no_index)
          return own;
      }
      const Span span = markings[found].edges;
      const auto differs = [&](Index i) { return !edges[span.begin + i].equals(digit(i)); };
      if (span.size != count || find_first(team, count, differs) < count) continue;
      if (own != no_index && team.leads()) markings[own].edges.size = 0;
      return found;
    }
  }

 private:
  /// The edges come first, so that every number that is claimed within the room gets its marking.
  template <class Digit>
  [[nodiscard]] BRITTON_HD Index store(const Team& team, Index count, const Digit& digit,
                                       std::int64_t word) const {
    const Index begin =
        ask_once(team, [&] { return claim(tally[claimed_edges], count, first_edge, edges.size); });
    if (begin == no_index) return no_index;
    const Index number =
        ask_once(team, [&] { return claim(tally[claimed_markings], 1, first_marking, markings.size); });
    if (number == no_index) return no_index;
    share(team, count, [&](Index i) { edges[begin + i] = digit(i); });
    if (team.leads())
      markings[number] = {{begin, count}, word, storeys_over(digit(count - 1).exponent), no_index};
    for (Index level = 0; level < moduli.size; ++level) {
      const auto modulus = static_cast<std::uint64_t>(moduli[level]);
      const std::uint64_t total =
          sum(team, modulus > 1 ? count : 0, [&](Index i) { return digit_residue(*this, digit(i), level); });
      if (team.leads())
        residues[std::size_t{number} * moduli.size + level] = static_cast<std::int32_t>(total % modulus);
    }
    return number;
  }
};

/// Sets room aside for teams, and takes back what they leave.
class MarkingRoom {
 public:
  /// For about so many new markings at first, and for more as the circuit grows. With none it stays closed.
  MarkingRoom(BulkCircuit& circuit, Index guess)
      : circuit_(&circuit),
        markings_(circuit.short_digits == 0 || guess == 0
                      ? 0
                      : 256 + guess + lesser<Index>(circuit.markings.size(), 1 << 12)),
        edges_(markings_ == 0 ? 0 : 8 * markings_ + lesser<Index>(circuit.edges.size(), 1 << 16)) {}

  /// The tally lives in the caller's Scratch, and starts at zero.
  OpenCircuit open() {
    BulkCircuit& circuit = *circuit_;
    if (markings_ > 0 && circuit.table.size() < 2 * (circuit.markings.size() + markings_)) rebuild_table();
    first_marking_ = circuit.add_markings(markings_, Fill::sparse);
    first_edge_ = circuit.edges.extend(edges_, Fill::sparse);
    tally_ = filled(circuit.device, tally_cells, 0);
    return {circuit.view(), circuit.table.view(), tally_, first_marking_, first_edge_, markings_ == 0};
  }

  /// Waits for the tally.
  std::vector<Index> close() {
    BulkCircuit& circuit = *circuit_;
    std::vector<Index> tally = circuit.device.download(tally_);
    circuit.markings.truncate(first_marking_ + lesser<std::size_t>(tally[claimed_markings], markings_));
    circuit.residues.truncate(std::size_t{circuit.markings.size()} * circuit.moduli.size());
    circuit.edges.truncate(first_edge_ + lesser<std::size_t>(tally[claimed_edges], edges_));
    circuit.edges_of_teams += circuit.edges.size() - first_edge_;
    sufficed_ = tally[claimed_markings] <= markings_ && tally[claimed_edges] <= edges_;
    if (!sufficed_) {
      markings_ *= 4;
      edges_ = 4 * greater<std::size_t>(edges_, tally[claimed_edges]);
    }
    return tally;
  }

  /// If not, the next room is larger.
  [[nodiscard]] bool sufficed() const { return sufficed_; }

  void rebuild_table() {
    BulkCircuit& circuit = *circuit_;
    circuit.table.clear();
    circuit.table.extend(std::bit_ceil(3 * (circuit.markings.size() + markings_)));
    const View<Index> table = circuit.table.view();
    const CircuitView view = circuit.view();
    circuit.device.launch(table.size, [=] BRITTON_HD(Index slot) { table[slot] = no_index; });
    circuit.device.launch(view.markings.size, [=] BRITTON_HD(Index number) {
      const Span span = view.markings[number].edges;
      if (span.size == 0 || span.size > view.short_digits) return;
      Index slot = hash_digits({}, span.size, [&](Index i) { return view.edges[span.begin + i]; });
      while (publish(table[slot & (table.size - 1)], number) != no_index) ++slot;
    });
  }

 private:
  BulkCircuit* circuit_;
  std::size_t markings_;
  std::size_t edges_;
  Index first_marking_ = 0;
  Index first_edge_ = 0;
  View<Index> tally_;
  bool sufficed_ = true;
};

/// As `attempt`, where easy(open, team, i) may store short markings. It may be called more than once for an
/// index.
template <class Attempt>
View<Index> attempt_with_room(BulkCircuit& circuit, Index count, const Attempt& easy) {
  if (count == 0) return {};
  const View<Index> hard = circuit.device.make<Index>(count);
  for (MarkingRoom room(circuit, lesser<Index>(count, 1 << 12)); true;) {
    const OpenCircuit open = room.open();
    list_failures_of_teams(circuit.device, !open.is_closed, hard, open.tally, listed_failures,
                           [=] BRITTON_HD(const Team& team, Index i) { return easy(open, team, i); });
    const Index failures = room.close()[listed_failures];
    if (room.sufficed()) return {hard.data, failures};
  }
}

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
