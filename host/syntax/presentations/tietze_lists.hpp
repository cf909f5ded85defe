// Reads a presentation that is only a list of relators, each a list of numbers, as data sets store them.
#pragma once

#include "host/syntax/presentations/presentation.hpp"

namespace britton::detail {

/// Whether the text has brackets or numbers, and nothing else but what separates them.
bool is_tietze_lists(std::string_view text);

/// The generators are those up to the greatest number. One list of numbers is one relator. Throws QueryError
/// with the offset at fault.
Presentation read_tietze_lists(std::string_view text);

}  // namespace britton::detail
