// Finds one member of the JSON object on a line. The other members are only stepped over, so that what JSON
// libraries refuse, such as Python's NaN or text that is not UTF-8, does not cost the row its answer.
#pragma once

#include "host/io/cell.hpp"

namespace britton::detail {

/// The value must be a string, a number, or a list of numbers, or for groups of such lists. Undoes escapes in
/// place.
Cell json_member(std::span<char> row, std::string_view name, Holds holds);

}  // namespace britton::detail
