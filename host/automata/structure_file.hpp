// Writes and reads the file of --structure, which docs/formats.md describes. Every later release must still
// read format 1.
#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "host/automata/structure.hpp"

namespace britton::detail {

/// `differences` are those that proved the group hyperbolic, if any did.
std::string format_structure(const Structure& structure, const std::vector<Letters>& differences,
                             const LetterPresentation& presentation);

/// Throws UsageError if the text is damaged, or was made for another presentation or order of the letters.
std::pair<Structure, std::vector<Letters>> parse_structure(std::string_view text,
                                                           const LetterPresentation& presentation,
                                                           const std::string& name);

}  // namespace britton::detail
