#include "host/syntax/presentations/tietze_lists.hpp"

#include "host/syntax/number_lists.hpp"
#include "host/syntax/presentations/relator_reader.hpp"

namespace britton::detail {
namespace {

/// Returns the bracket that is to close it, or nothing.
std::string_view accept_list_opening(Cursor& cursor) {
  return cursor.accept("[") ? "]" : cursor.accept("(") ? ")" : "";
}

bool starts_list_of_lists(Cursor cursor) {
  return !accept_list_opening(cursor).empty() && !accept_list_opening(cursor).empty();
}

std::vector<NumberList> read_number_lists(Cursor& cursor) {
  const std::string_view outer = starts_list_of_lists(cursor) ? accept_list_opening(cursor) : "";
  std::vector<NumberList> lists;
  for (bool goes_on = true; goes_on;) {
    const std::string_view closing = accept_list_opening(cursor);
    if (closing.empty() && !outer.empty()) cursor.fail_expecting("a list of numbers");
    cursor = lists.emplace_back(cursor).end();
    if (closing.empty() && lists.back().size() == 0) cursor.fail_expecting("a list of numbers");
    if (!closing.empty()) cursor.expect(closing);
    // Among bare numbers, a comma after spaces might as well separate two letters as two relators.
    const bool is_separated = cursor.accept(";") || (!closing.empty() && cursor.accept(","));
    goes_on = outer.empty() ? !cursor.at_end() : !cursor.accept(outer);
    if (goes_on && closing.empty() && !is_separated) cursor.fail_expecting("';' or the end");
  }
  if (!cursor.at_end()) cursor.fail_expecting("the end of the list");
  return lists;
}

/// At the greatest number of the text.
Cursor greatest_number(std::string_view text) {
  std::string_view greatest = text.substr(0, 0);
  for (Cursor cursor(text); !cursor.at_end();) {
    const std::string_view digits = cursor.digits();
    if (digits.empty()) cursor.advance(1);
    const std::string_view number = digits.substr(std::min(digits.find_first_not_of('0'), digits.size()));
    if (std::pair(number.size(), number) > std::pair(greatest.size(), greatest)) greatest = number;
  }
  if (greatest.empty()) throw QueryError("the list names no generator", 0);
  return Cursor(text, static_cast<std::size_t>(greatest.data() - text.data()));
}

}  // namespace

bool is_tietze_lists(std::string_view text) {
  Cursor cursor(text);
  const char first = cursor.peek();
  return (first == '[' || first == '(' || is_digit(first) || cursor.accept_minus()) &&
         std::ranges::none_of(text, [](char c) { return is_ascii_letter(c) || c == '<'; });
}

Presentation read_tietze_lists(std::string_view text) {
  Cursor cursor(text);
  const std::vector<NumberList> lists = read_number_lists(cursor);
  Cursor greatest = greatest_number(text);
  GeneratorNames generators;
  generators.add_numbered("x", greatest);
  RelatorReader reader(Alphabet::with_capitals(generators.names()), true);
  for (const NumberList& list : lists) reader.add(list);
  return reader.result();
}

}  // namespace britton::detail
