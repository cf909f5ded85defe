// Provides searches of text that use vector instructions, and so run at about the speed of memory.
#pragma once

#include <cstddef>
#include <string_view>

#include "host/base/vectors.hpp"

namespace britton::detail {

/// How many bytes of `text` come before the first of one to four `stops`.
inline std::size_t bytes_before(std::string_view stops, std::string_view text) {
  const auto stop = [&](std::size_t i) { return stops[i < stops.size() ? i : 0]; };
  return vector_loops().bytes_before({stop(0), stop(1), stop(2), stop(3)}, text);
}

/// The number of line ends in `text`.
inline std::size_t count_newlines(std::string_view text) { return vector_loops().count('\n', text); }

}  // namespace britton::detail
