// The hydra groups, t^-1 a(i) t = theta(a(i)), and their HNN extensions by a letter p that commutes with H.
#pragma once

#include <cstdint>
#include <memory>

#include "host/groups/group.hpp"

namespace britton::detail {

/// Throws UsageError unless the rank is in range.
std::unique_ptr<GroupSpec> hydra_group(std::int64_t k, bool with_p);

}  // namespace britton::detail
