// Searches of text that run at the speed of memory.
#pragma once

#include <cstddef>
#include <string_view>

namespace britton::detail {

/// How many bytes of `text` come before the first of a few `stops`.
std::size_t bytes_before(std::string_view stops, std::string_view text);

/// The number of line ends in `text`.
std::size_t count_newlines(std::string_view text);

}  // namespace britton::detail
