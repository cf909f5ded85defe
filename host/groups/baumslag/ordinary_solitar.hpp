// BS(m,n) where m does not divide n. Power circuits do not help there (Remark 36), so exponents of a are
// written out.
#pragma once

#include <cstdint>
#include <memory>

#include "host/groups/group.hpp"

namespace britton::detail {

std::unique_ptr<Solver> ordinary_solitar_solver(Workspace& workspace, std::int64_t m, std::int64_t n);

}  // namespace britton::detail
