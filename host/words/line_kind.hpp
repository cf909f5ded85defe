// What a logical line is to a batch, and how a fault in it is reported.
#pragma once

#include <cstdint>

#include "host/base/errors.hpp"
#include "host/io/lines.hpp"

namespace britton::detail {

enum class LineKind : std::uint8_t { nothing, definitions, query };

/// Needs no parser, so that every thread and every machine splits a file alike.
LineKind classify(const Line& line, bool blank_is_query);

/// The message for an error in a line: FILE:LINE:COLUMN: cause, and a line end.
std::string located(std::string_view file, const Line& line, const QueryError& error);

}  // namespace britton::detail
