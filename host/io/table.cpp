#include "host/io/table.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cstring>

#include "host/io/bytes.hpp"
#include "host/io/csv.hpp"
#include "host/io/json_lines.hpp"
#include "host/io/lines.hpp"

namespace britton::detail {
namespace {

/// ASCII's substitute character, which no query may hold. A letter for the fault follows it.
constexpr char fault_mark = '\x1a';

/// Drops the comments of a cell, and joins its lines in place.
std::string_view on_one_line(std::span<char> cell, Holds holds) {
  std::string_view rest(cell.data(), cell.size());
  if (bytes_before("#\n\r", rest) == rest.size()) return rest;
  char* out = cell.data();
  while (!rest.empty()) {
    const std::size_t size = bytes_before("\n\r", rest);
    const bool is_last = size == rest.size();
    std::string_view line = rest.substr(0, size);
    rest.remove_prefix(is_last ? size : size + (rest.substr(size).starts_with("\r\n") ? 2 : 1));
    const bool is_wrapped = trim_line(line);
    std::memmove(out, line.data(), line.size());
    out += line.size();
    if (!is_wrapped && !is_last) *out++ = holds == Holds::groups ? cell_line_end : ' ';
  }
  return {cell.data(), out};
}

class ColumnSource final : public Source {
 public:
  ColumnSource(std::unique_ptr<Source> table, const std::string& column, const std::string& file,
               std::uint64_t longest_row, Holds holds)
      : rows_(std::move(table), longest_row), column_(column), holds_(holds), csv_(column, file) {}

  std::size_t read(char* bytes, std::size_t capacity) override {
    std::size_t count = 0;
    while (true) {
      for (std::string_view& piece : owed_) {
        const std::size_t copied = piece.empty() ? 0 : piece.copy(bytes + count, capacity - count);
        piece.remove_prefix(copied);
        count += copied;
      }
      if (count == capacity) return count;
      if (further_lines_ > 0) {
        --further_lines_;
        owed_ = {"#\n"};
      } else if ((count > 0 && !rows_.has_next_line()) || !take_row()) {
        return count;
      }
    }
  }

 private:
  enum class Kind : std::uint8_t { undecided, csv, json };

  bool take_row() {
    if (!rows_.next()) {
      csv_.finish();
      return false;
    }
    const Cell cell = find_cell();
    further_lines_ = rows_.lines() - 1;
    if (cell.state != Cell::State::found) {
      owe(cell.state);
      return true;
    }
    const bool is_comment = !cell.text.empty() && cell.text[0] == '#';
    const std::string_view query = on_one_line(cell.text, holds_);
    if (query.empty() ? !is_comment : is_plain_mark(query.front()) && is_plain_mark(query.back())) {
      owed_ = {query, "\n"};
    } else if (query.find_first_not_of(" \t\f\v;\u00A0") == std::string_view::npos) {
      owe(is_comment ? Cell::State::only_comment : Cell::State::empty);
    } else {
      const bool may_join = query[query.find_first_not_of(" \t")] == '*';
      owed_ = {may_join ? line_guard : "", query, line_guard, "\n"};
    }
    return true;
  }

  Cell find_cell() {
    if (rows_.is_lost()) return {Cell::State::too_long};
    const std::string_view row = rows_.row();
    if (kind_ != Kind::csv && row.starts_with("//")) return {Cell::State::no_row};
    if (kind_ == Kind::undecided) {
      const std::size_t first = row.find_first_not_of(" \t");
      if (first != std::string_view::npos && row[first] != '#')
        kind_ = row[first] == '{' ? Kind::json : Kind::csv;
    }
    return kind_ == Kind::json ? json_member(rows_.bytes(), column_, holds_) : csv_.read(rows_);
  }

  void owe(Cell::State state) {
    mark_[1] = static_cast<char>('a' + static_cast<int>(state));
    owed_ = {state == Cell::State::no_row ? "#" : std::string_view(mark_.data(), mark_.size()), "\n"};
  }

  RowReader rows_;
  std::string column_;
  Holds holds_;
  CsvColumn csv_;
  Kind kind_ = Kind::undecided;
  std::array<std::string_view, 4> owed_{};  ///< What has not been read yet of the row's line.
  std::size_t further_lines_ = 0;
  std::array<char, 2> mark_{fault_mark};
};

}  // namespace

std::unique_ptr<Source> column_source(std::unique_ptr<Source> table, const std::string& column,
                                      const std::string& file, std::uint64_t max_line_length, Holds holds) {
  // The limit is meant for queries, and meets them later. A low one must not cut a row at its other cells.
  const std::uint64_t longest_row = std::max<std::uint64_t>(max_line_length, 1 << 24);
  return std::make_unique<ColumnSource>(std::move(table), column, file, longest_row, holds);
}

std::optional<Cell::State> marked_fault(std::string_view line) {
  if (line.size() != 2 || line[0] != fault_mark) return std::nullopt;
  const int state = line[1] - 'a';
  if (state < static_cast<int>(Cell::State::empty) || state > static_cast<int>(Cell::State::too_long))
    return std::nullopt;
  return static_cast<Cell::State>(state);
}

std::string_view cause_of(Cell::State fault) {
  using enum Cell::State;
  switch (fault) {
    case empty: return "the cell is empty; give --blank-lines identity if that is the empty word";
    case named_twice: return "the row has two members with the name of --column";
    case open_quote: return "a quote in this row is not closed";
    case too_many_cells:
      return "the row has more cells than the header; a cell with a separator needs quotes, and row names "
             "need a cell in the header";
    case not_json: return "the row is not one JSON object";
    case not_text: return "the value is not a string, a whole number or a list of whole numbers";
    case only_comment: return "the cell starts with '#', and so holds no query";
    case too_long: return "the row is past the limit --max-line-length, or too long for the memory";
    default: return "the row has no value under the name of --column";
  }
}

bool looks_like_row(std::string_view file, std::uint64_t number, std::string_view line) {
  for (const std::string_view packed : {".gz", ".xz", ".zst"}) {
    if (file.ends_with(packed)) file.remove_suffix(packed.size());
  }
  const std::string_view extension = file.substr(std::min(file.rfind('.'), file.size()));
  for (const std::string_view known : {".csv", ".tsv", ".jsonl", ".ndjson"}) {
    if (likeness(extension, known) != Likeness::none) return true;
  }
  const std::size_t key = line.find_first_not_of(" \t{");
  if (line.starts_with('{') && key != std::string_view::npos && line[key] == '"') return true;
  // A header has names between separators, and none of the signs that a query would have.
  const auto is_letter = [](unsigned char c) { return std::isalpha(c) != 0; };
  return number == 1 && line.find_first_of(",;\t") != std::string_view::npos &&
         line.find_first_of("*^~=[{") == std::string_view::npos && std::ranges::any_of(line, is_letter);
}

}  // namespace britton::detail
