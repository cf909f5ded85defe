#include "host/syntax/line_kind.hpp"

#include <fmt/format.h>

#include "host/io/table.hpp"
#include "host/syntax/cursor.hpp"

namespace britton::detail {

LineKind classify(const Line& line, bool blank_is_query, Holds holds) {
  if (line.bare == line.text.size() && line.bare > 0 && (is_name_start(line.text[0]) || line.text[0] == '['))
    return LineKind::query;
  Cursor cursor(line.text);
  if (cursor.at_end())
    return blank_is_query && line.stored.find('#') == std::string_view::npos ? LineKind::query
                                                                             : LineKind::nothing;
  if (cursor.peek() != ';' && line.text.find(':', line.bare) == std::string_view::npos)
    return LineKind::query;
  bool defines = false;
  if (!for_each_defined_name(line.text, [&](std::string_view) { defines = true; })) return LineKind::query;
  return !defines ? LineKind::nothing : holds == Holds::groups ? LineKind::query : LineKind::definitions;
}

bool for_each_defined_name(std::string_view line, const std::function<void(std::string_view)>& visit) {
  for (Cursor cursor(line); !cursor.at_end();) {
    if (cursor.accept(";")) continue;
    const std::string_view name = cursor.name();
    if (name.empty() || !cursor.accept(":=")) return false;
    visit(name);
    cursor.advance(statement_size(cursor.rest()));
  }
  return true;
}

std::string_view query_of(const Line& line, bool blank_is_identity) {
  const std::optional<Cell::State> fault = marked_fault(line.text);
  if (fault && (fault != Cell::State::empty || !blank_is_identity))
    throw QueryError(std::string(cause_of(*fault)));
  return fault || Cursor(line.text).at_end() ? "1" : line.text;
}

std::string located(std::string_view file, const Line& line, const QueryError& error) {
  const Place place = line.place(error.offset());
  return fmt::format("{}:{}:{}: {}\n", excerpt(file, file.size()), place.line, place.column, error.what());
}

}  // namespace britton::detail
