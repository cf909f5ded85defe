#include "host/words/line_kind.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/words/cursor.hpp"

namespace britton::detail {

LineKind classify(const Line& line, bool blank_is_query) {
  constexpr auto npos = std::string_view::npos;
  if (line.bare == line.text.size() && line.bare > 0 && (is_name_start(line.text[0]) || line.text[0] == '['))
    return LineKind::query;
  Cursor cursor(line.text);
  if (cursor.at_end())
    return blank_is_query && line.stored.find('#') == npos ? LineKind::query : LineKind::nothing;
  if (cursor.peek() != ';' && line.text.find(':', line.bare) == npos) return LineKind::query;
  LineKind kind = LineKind::nothing;
  while (!cursor.at_end()) {
    if (cursor.accept(";")) continue;
    if (cursor.name().empty() || !cursor.accept(":=")) return LineKind::query;
    kind = LineKind::definitions;
    cursor.advance(std::min(cursor.rest().find(';'), cursor.rest().size()));
  }
  return kind;
}

std::string located(std::string_view file, const Line& line, const QueryError& error) {
  const Place place = line.place(error.offset());
  return fmt::format("{}:{}:{}: {}\n", excerpt(file, file.size()), place.line, place.column, error.what());
}

}  // namespace britton::detail
