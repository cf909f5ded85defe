// Holds a copy of the kernels' flat arrays in host memory, and translates between those arrays and the host's
// own numbers and words.
#pragma once

#include <tsl/robin_map.h>

#include <cstdint>
#include <span>
#include <vector>

#include "host/words/program.hpp"
#include "kernels/baumslag/layout.hpp"

namespace britton::detail {

/// See CircuitView for the arrays.
struct FlatCircuit {
  std::vector<flat::Edge> edges;
  std::vector<flat::Marking> markings;
  std::vector<flat::Index> by_rank;
  std::vector<std::int32_t> moduli;
  std::vector<std::int32_t> residues;
  flat::Index short_digits = 0;
};

struct Snapshot {
  FlatCircuit circuit;
  std::vector<flat::Run> runs;
  std::vector<flat::Block> blocks;
  std::vector<flat::Span> words;
};

/// Fills `flat`, which has only its moduli and short_digits, with a reduced circuit for the numbers, and
/// returns their values.
std::vector<flat::Value> flatten(Circuit& circuit, std::span<const Int> numbers, FlatCircuit& flat);

/// Reads values of a flat circuit into a host circuit of the same base.
class Unflattener {
 public:
  Unflattener(const FlatCircuit& flat, Circuit& circuit);

  /// The value must be an integer.
  Int integer(flat::Value value);

  Word word(const Snapshot& snapshot, flat::Span span);

 private:
  Int marking(flat::Index number);

  const FlatCircuit* flat_;
  Circuit* circuit_;
  std::vector<Int> markings_;  ///< Zero until one has been read.
};

/// The size of the smallest reduced power circuit that holds some numbers, machine words too.
struct Census {
  std::uint64_t nodes = 0;
  std::uint64_t chains = 0;
  std::uint64_t support = 0;  ///< Of the numbers' markings together.
};

/// Of all exponents and heights in a snapshot's words.
Census take_census(const Snapshot& snapshot, std::int64_t base);

}  // namespace britton::detail
