// Solves G(m,n) and BS(m,n) where m does not divide n. It applies Britton's lemma with the exponents of a
// written out as ordinary integers.
#pragma once

#include <cstdint>
#include <memory>

#include "host/groups/reducer.hpp"

namespace britton::detail {

/// Its `conjugate` is that of BS(m,n), and takes no b.
std::unique_ptr<Solver> ordinary_solver(Workspace& workspace, std::int64_t m, std::int64_t n);
std::unique_ptr<Reducer> ordinary_reducer(Circuit& circuit, std::int64_t m, std::int64_t n);

}  // namespace britton::detail
