#include "tests/support/invariants.hpp"

#include <stdexcept>

#include "host/groups/baumslag/stack.hpp"
#include "host/groups/baumslag/syllable_frames.hpp"

namespace britton::test {
namespace {

using namespace detail;

void require(bool holds, const char* what) {
  if (!holds) throw std::logic_error(what);
}

/// Reads the flat circuit into the host's, whose arithmetic shares nothing with the kernels.
struct Checker {
  Checker(const FlatCircuit& arrays, std::int64_t base)
      : flat(arrays), circuit(base, budget), reader(arrays, circuit) {}

  Int value(flat::Value x) {
    if (x.is_small()) return reader.integer(x);
    require(x.edges().size > 0 && x.edges().last() < flat.edges.size(), "a marking is out of bounds");
    const Int integer = reader.integer(x);
    require(integer.sign() == x.sign(), "a marking has the wrong sign");
    require(!circuit.less(integer.abs(), circuit.integer(word_bound)),
            "a machine word is stored as a marking");
    const Terms compact = circuit.digits(integer.abs());
    require(compact.size() == x.edges().size, "a marking is not compact");
    for (std::size_t i = 0; i < compact.size(); ++i) {
      const flat::Edge edge = flat.edges[x.edges().begin + i];
      const flat::Value exponent =
          edge.node.is_small() ? flat::Value{edge.node.bits} : flat.successors.at(edge.node.number());
      require(compact[i] == Term{reader.integer(exponent), edge.digit}, "a marking is not compact");
    }
    require(flat.edges[x.edges().last()].residue == circuit.residue(integer.abs(), flat.moduli[0]),
            "a marking's residue is wrong");
    return integer;
  }

  void nodes() {
    require(flat.ranks.size() == flat.successors.size() && flat.by_rank.size() == flat.ranks.size(),
            "tables differ in size");
    Int below;
    for (std::size_t rank = 0; rank < flat.by_rank.size(); ++rank) {
      const flat::Index node = flat.by_rank[rank];
      require(flat.ranks.at(node) == rank, "the ranks are no permutation");
      require(!flat.successors[node].is_small(), "a small node is stored");
      const Int exponent = value(flat.successors[node]);
      require(circuit.less(below, exponent), "nodes are not distinct and in order");
      for (std::size_t level = 0; level < flat.moduli.size(); ++level) {
        require(flat.residues.at(node * flat.moduli.size() + level) ==
                    circuit.residue(exponent, flat.moduli[level]),
                "a residue is wrong");
      }
      below = exponent;
    }
  }

  void element(std::span<const flat::Run> runs, const BaumslagShape& shape) {
    require(!runs.empty() && runs[0].height.bits == 0, "an element does not start at height 0");
    for (std::size_t i = 0; i < runs.size(); ++i) {
      const Int k = value(runs[i].k);
      const Int height = value(runs[i].height);
      if (i == 0) continue;
      const int before = circuit.compare(height, reader.integer(runs[i - 1].height));
      require(before != 0, "a run has no t");
      if (i + 1 == runs.size() || circuit.compare(reader.integer(runs[i + 1].height), height) == before)
        continue;
      require(circuit.residue(k, before > 0 ? shape.p : shape.p * magnitude(shape.q)) != 0,
              "two t's can pinch");
    }
  }

  const FlatCircuit& flat;
  Budget budget;
  Circuit circuit;
  Unflattener reader;
};

Int letters_b(const Word& word) {
  Int count;
  for (const Syllable& syllable : word)
    count.low += syllable.symbol == gen_b ? magnitude(syllable.exponent.low) : 0;
  return count;
}

}  // namespace

void check_circuit(const FlatCircuit& circuit, std::int64_t base) { Checker(circuit, base).nodes(); }

void check_value(const FlatCircuit& circuit, std::int64_t base, flat::Value value) {
  Checker(circuit, base).value(value);
}

void check_snapshot(const Snapshot& snapshot, const BaumslagShape& shape) {
  Checker checker(snapshot.circuit, shape.base());
  checker.nodes();
  BaumslagStack<SyllableFrames> stack(checker.circuit, shape);
  for (const flat::Span word : snapshot.words) {
    require(word.size > 0, "a word has no block");
    for (flat::Index i = 0; i < word.size; ++i) {
      const flat::Block block = snapshot.blocks.at(word.begin + i);
      require(magnitude(block.beta) == (i == 0 ? 0 : 1), "a block has a wrong b");
      checker.element(std::span(snapshot.runs).subspan(block.element.begin, block.element.size), shape);
    }
    if (word.size < 3) continue;
    require(letters_b(stack.product({checker.reader.word(snapshot, word)})) == Int{word.size - 1},
            "two b's can pinch");
  }
}

TreeOptions checked(const BaumslagShape& shape, std::uint32_t leaf_size, Schedule schedule) {
  return {leaf_size, schedule,
          [shape](const TreeCounts&, const auto& snapshot) { check_snapshot(snapshot(), shape); }};
}

}  // namespace britton::test
