// The benchmark families of G(m,n), in plain letters.
#pragma once

#include <vector>

#include "host/groups/group.hpp"

namespace britton::detail {

/// Without b, only the families that need none.
std::vector<Workload> baumslag_workloads(std::int64_t m, std::int64_t n, bool with_b);

}  // namespace britton::detail
