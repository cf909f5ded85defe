// Names the blocks of long lists of digits (see Block), so that no comparison has to walk through them. A
// level takes one launch, and the work is linear.
//
// The first of some equal blocks to enter a hash table gives them all its place among the edges as their
// name. Blocks are compared in full, by their digits or by the names of their parts, so the names are exact.
#pragma once

#include <bit>

#include "kernels/circuits/circuit.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

/// Digits in the circuit's edges that are to become a marking.
struct Draft {
  Span edges;
  std::int64_t word = 0;
};

struct BlockTable {
  CircuitView circuit;
  View<Index> slots;

  /// Enters the block whose cell holds its own place, unless an equal one is there. Returns that one's cell,
  /// or no_index.
  [[nodiscard]] BRITTON_OUTLINED Index enter(Index cell) const {
    return Block::level_of(cell) == 1
               ? enter(cell, [&](Block x, Index i) { return circuit.edges[x.begin + i]; })
               : enter(cell, [&](Block x, Index i) {
                   const Block part{x.begin + i * Block::size_at(x.level - 1), x.level - 1};
                   return Edge{{circuit.names[part.cell()]}};
                 });
  }

 private:
  [[nodiscard]] BRITTON_HD Block block_of(Index cell) const {
    return {circuit.names[cell], Block::level_of(cell)};
  }

  /// part(block, i) is a digit, or the name of a smaller block.
  template <class Part>
  [[nodiscard]] BRITTON_HD Index enter(Index cell, const Part& part) const {
    const Block block = block_of(cell);
    std::uint64_t hash = block.level;
    for (Index i = 0; i < Block::fan; ++i) {
      const Edge own = part(block, i);
      hash = (hash + static_cast<std::uint64_t>(own.exponent.bits)) * 0x9e3779b97f4a7c15U +
             static_cast<std::uint64_t>(own.digit);
    }
    for (auto slot = static_cast<Index>((hash ^ hash >> 32) * 0xd6e8feb86659fd93U >> 32); true; ++slot) {
      Index& entry = slots[slot & (slots.size - 1)];
      Index found = load_acquire(entry);
      if (found == no_index) found = publish(entry, cell);
      if (found == no_index) return found;
      const Block other = block_of(found);
      const auto differs = [&](Index i) { return !part(block, i).equals(part(other, i)); };
      if (other.level == block.level && find_first({}, Block::fan, differs) == Block::fan) return found;
    }
  }
};

/// The table, with room for so many more blocks.
inline BlockTable grown_block_table(BulkCircuit& circuit, Index more) {
  Device& device = circuit.device;
  circuit.most_blocks = (circuit.block_table.size() == 0 ? 0 : circuit.most_blocks) + more;
  if (circuit.block_table.size() >= 2 * circuit.most_blocks)
    return {circuit.view(), circuit.block_table.view()};
  const Scratch scratch(device, "table of blocks");
  const View<Index> old = device.make<Index>(circuit.block_table.size());
  circuit.block_table.extend(std::bit_ceil(2 * circuit.most_blocks) - old.size);
  const BlockTable table{circuit.view(), circuit.block_table.view()};
  device.launch(table.slots.size, [=] BRITTON_HD(Index slot) {
    if (slot < old.size) old[slot] = table.slots[slot];
    table.slots[slot] = no_index;
  });
  device.launch(old.size, [=] BRITTON_HD(Index slot) {
    if (old[slot] != no_index) static_cast<void>(table.enter(old[slot]));
  });
  return table;
}

/// For those drafts that are long. They lie in order within these edges, which have no names yet.
inline void name_blocks(BulkCircuit& circuit, View<Draft> drafts, Span edges) {
  if (edges.size <= circuit.short_digits || edges.size < Block::fan) return;
  circuit.names.extend(edges.last() / 8 + Block::fan - circuit.names.size(), Fill::sparse);
  const BlockTable table = grown_block_table(circuit, edges.size / (Block::fan - 1));
  for (Index level = 1; edges.size / Block::fan >= Block::size_at(level - 1); ++level) {
    const Index size = Block::size_at(level);
    const Index first = whole_parts(edges.begin, size);
    circuit.device.launch(
        edges.last() / size + 1 - first,
        [=] BRITTON_HD(Index i) {
          const Index edge = (first + i) * size;
          const Index after =
              partition_point(0, drafts.size, [&](Index d) { return drafts[d].edges.begin <= edge; });
          const Span list = after == 0 ? Span{} : drafts[after - 1].edges;
          if (list.size <= table.circuit.short_digits || edge > list.last()) return;
          const Index depth = ((list.last() - edge) / size + 1) * size;
          if (depth > list.size) return;
          const Block block{list.last() + 1 - depth, level};
          const View<Index> names = table.circuit.names;
          names[block.cell()] = block.begin;
          if (const Index equal = table.enter(block.cell()); equal != no_index)
            names[block.cell()] = names[equal];
        },
        2 * Block::fan);
  }
}

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
