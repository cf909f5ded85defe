// The fast path's view of a line: nothing but the letters a t b and their capitals.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace britton::detail {

/// The exponent sum of b in `text`, if it has only the letters a, t, their capitals and, if `with_b`, b and
/// B. Uses the widest vector instructions that the processor has.
std::optional<std::int64_t> scan_letters(std::string_view text, bool with_b);

/// The inverse of a word whose inverse letters are capitals.
std::string inverse_letters(std::string_view word);

}  // namespace britton::detail
