#include "host/groups/group.hpp"

#include <stdexcept>

namespace britton::detail {

bool Solver::is_trivial(std::string_view /*letters*/) {
  throw std::logic_error("this group has no plain letters");
}

}  // namespace britton::detail
