// The stage of `reduce` for short flat words. It prints their forms end to end, with no object for each.
#pragma once

#include "host/query/stage.hpp"

namespace britton::detail {

std::unique_ptr<Stage> by_short_forms(std::string_view name, std::unique_ptr<ShortForms> method);

}  // namespace britton::detail
