// Reads and writes power circuits in Graphviz's DOT, where a marking is a box.
#pragma once

#include <string_view>

#include "host/words/graph.hpp"

namespace britton::detail {

/// The reduced circuit that holds the markings, on one line. With `in_sequence` the boxes keep their order.
std::string draw_circuit(Circuit& circuit, const std::vector<NamedNumber>& markings,
                         bool in_sequence = false);

/// Reads one digraph without subgraphs. Throws QueryError with the offset at fault.
Graph read_graph(std::string_view text);

}  // namespace britton::detail
