// Computes the hashes that tell whether a stored file still belongs to a run.
#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace britton::detail {

/// The XXH3 hash of 128 bits, in hexadecimal, of some bytes or of all that `read` gives until it returns 0.
std::string digest(std::string_view bytes);
std::string digest(const std::function<std::size_t(char*, std::size_t)>& read);

}  // namespace britton::detail
