// Defines what the readers of CSV and of JSON Lines find in a row, and how they match the name of a column.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "host/base/excerpt.hpp"
#include "host/io/lines.hpp"

namespace britton::detail {

/// Stands for a line end in a cell with a group, where it may separate relators.
inline constexpr char cell_line_end = '\v';

struct Cell {
  enum class State : std::uint8_t {
    found,
    no_row,  ///< The row is empty, or a comment.
    // The others are faults.
    empty,
    missing,
    named_twice,
    open_quote,
    too_many_cells,
    not_json,
    not_text,
    only_comment,
    too_long,
  };

  State state = State::found;
  std::span<char> text{};  ///< Within the row, and with quotes and escapes undone.
};

/// A column with exactly the name that was asked for is preferred to one in another letter case.
enum class Likeness : std::uint8_t { none, but_for_case, exact };

inline Likeness likeness(std::string_view name, std::string_view wanted) {
  if (name == wanted) return Likeness::exact;
  if (name.size() != wanted.size()) return Likeness::none;
  for (std::size_t i = 0; i < name.size(); ++i) {
    if (in_lower_case(name[i]) != in_lower_case(wanted[i])) return Likeness::none;
  }
  return Likeness::but_for_case;
}

}  // namespace britton::detail
