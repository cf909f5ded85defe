// Writes files as other programs would save them, and reads them back through the product's decoders. The
// writers use the libraries or the standards directly, and share no code with the readers.
#pragma once

#include <vector>

#include "host/io/compression.hpp"

namespace britton::test {

std::string packed(detail::Compression method, std::string text);

/// Quoted only where RFC 4180 needs it.
std::string csv_cell(std::string_view text, char separator);
std::string json_string(std::string_view text);

/// All that a source gives, when it is asked for `piece` bytes at a time.
std::string drained(detail::Source& source, std::size_t piece = 4096);

/// The lines that `--column` makes of a table.
std::vector<std::string> column_lines(const std::string& table, const std::string& column,
                                      std::size_t piece = 4096);

}  // namespace britton::test
