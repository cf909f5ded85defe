// What a logical line is to a batch.
#pragma once

#include <cstdint>

#include "host/io/lines.hpp"

namespace britton::detail {

enum class LineKind : std::uint8_t { nothing, definitions, query };

/// Needs no parser, so that every thread and every machine splits a file alike.
LineKind classify(const Line& line, bool blank_is_query);

}  // namespace britton::detail
