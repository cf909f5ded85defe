// Makes one column of a table, in CSV or JSON Lines, look like a file with one query a line. Every line of
// the table gives exactly one line, so line numbers, shards and resuming need to know nothing about tables.
// A header becomes a comment, and a row without a usable cell becomes a mark that says what is wrong.
#pragma once

#include <optional>

#include "host/io/cell.hpp"
#include "host/io/source.hpp"

namespace britton::detail {

/// `table` is decoded text, and `file` is for messages. Reading throws UsageError if a CSV file has no such
/// column.
std::unique_ptr<Source> column_source(std::unique_ptr<Source> table, const std::string& column,
                                      const std::string& file, std::uint64_t max_line_length,
                                      Holds holds = Holds::words);

/// The fault that a line stands for, if it is such a mark.
std::optional<Cell::State> marked_fault(std::string_view line);
std::string_view cause_of(Cell::State fault);

/// Whether a line that is no query may well be a row of a table that was given without its column.
bool looks_like_row(std::string_view file, std::uint64_t number, std::string_view line);

}  // namespace britton::detail
