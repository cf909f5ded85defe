// Reads the words of a user's file and writes each out in plain letters, for `scaling --words`.
#pragma once

#include <functional>
#include <string>

#include "host/batch/input.hpp"
#include "host/groups/group.hpp"

namespace britton::cli {

/// Calls `visit` with the line number and the letters of each query in the file. One that cannot be read, or
/// is too long to write out, gets a message on standard error. Returns whether there was none.
bool for_each_written_word(const detail::GroupSpec& group, const detail::Input& input,
                           const std::function<void(std::uint64_t, std::string_view)>& visit);

}  // namespace britton::cli
