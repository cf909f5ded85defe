// Names the blocks of long lists of digits (see Block), so that no comparison has to walk through them. A
// level takes one launch, and the work is linear.
//
// The first of some equal blocks to enter a hash table gives them all its place among the edges as their
// name. Blocks are compared in full, by their digits or by the names of their parts, so the names are exact.
#pragma once

#include "kernels/circuits/short_markings.hpp"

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
    const Block block = block_of(cell);
    const auto own = [&](Index i) { return part(block, i); };
    for (Index slot = hash_digits({}, Block::fan, own) + block.level; true; ++slot) {
      const Index found = publish(slots[slot & (slots.size - 1)], cell);
      if (found == no_index) return found;
      const Block other = block_of(found);
      const auto differs = [&](Index i) { return !own(i).equals(part(other, i)); };
      if (other.level == block.level && find_first({}, Block::fan, differs) == Block::fan) return found;
    }
  }

 private:
  [[nodiscard]] BRITTON_HD Block block_of(Index cell) const {
    return {circuit.names[cell], Block::level_of(cell)};
  }

  /// A digit, or the name of a smaller block.
  [[nodiscard]] BRITTON_HD Edge part(Block block, Index i) const {
    const Block smaller{block.begin + i * Block::size_at(block.level - 1), block.level - 1};
    return smaller.level == 0 ? circuit.edges[smaller.begin] : Edge{{circuit.names[smaller.cell()]}};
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
  circuit.names.extend(edges.last() / 2 + Block::fan - circuit.names.size(), Fill::sparse);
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
