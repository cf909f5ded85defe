// Makes the Baumslag groups G(m,n) and the Baumslag-Solitar groups BS(m,n), each with the solver that suits
// its m and n.
#pragma once

#include <cstdint>
#include <memory>

#include "host/groups/reducer.hpp"

namespace britton::detail {

/// These two throw UsageError if m or n is zero, or they have one size and that is out of range.
std::unique_ptr<GroupSpec> baumslag_group(std::int64_t m, std::int64_t n);
std::unique_ptr<GroupSpec> solitar_group(std::int64_t m, std::int64_t n);

/// Britton reduction in BS(m,n). It writes exponents out unless n / m suits the circuit's base.
std::unique_ptr<Reducer> solitar_reducer(Circuit& circuit, std::int64_t m, std::int64_t n);

}  // namespace britton::detail
