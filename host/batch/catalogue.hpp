// From the spelling of a group to the group.
#pragma once

#include <memory>
#include <string_view>

#include "host/groups/group.hpp"

namespace britton::detail {

/// Throws UsageError with the reason if there is no such group, or no algorithm for it.
std::shared_ptr<const Group> make_group(std::string_view spelling);

}  // namespace britton::detail
