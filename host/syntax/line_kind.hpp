// Tells whether a logical line of a batch is a query, holds only definitions, or is empty. It also words the
// message for an error in a line.
#pragma once

#include <cstdint>
#include <functional>

#include "host/base/errors.hpp"
#include "host/io/lines.hpp"

namespace britton::detail {

enum class LineKind : std::uint8_t { nothing, definitions, query };

/// Needs no parser, so that every thread and every machine splits a file alike. Among groups, a line such as
/// `G := Group<a | a^2>` is a query.
LineKind classify(const Line& line, bool blank_is_query, Holds holds = Holds::words);

/// For the definitions at the start of a line. Returns whether it has nothing else.
bool for_each_defined_name(std::string_view line, const std::function<void(std::string_view)>& visit);

/// The text to parse for a query, which is "1" for a blank one. Throws QueryError if the line stands for a
/// row of a table that has no usable cell.
std::string_view query_of(const Line& line, bool blank_is_identity);

/// The message for an error in a line: FILE:LINE:COLUMN: cause, and a line end.
std::string located(std::string_view file, const Line& line, const QueryError& error);

}  // namespace britton::detail
