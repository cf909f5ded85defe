// Answers one line of `survey`: reads a group from it, and says what a short search proves of that group.
#pragma once

#include <array>

#include "host/io/lines.hpp"
#include "host/query/answer.hpp"
#include "host/search/presented/search.hpp"

namespace britton::detail {

inline constexpr std::array<std::string_view, 4> survey_columns{"order", "abelianisation", "hyperbolic",
                                                                "method"};

/// It keeps nothing, and depends on nothing but the line and the limits. The budget's time limit ends the
/// searches. Throws QueryError.
Answer survey(const Line& line, bool tietze, SearchOptions options, Budget& budget);

}  // namespace britton::detail
