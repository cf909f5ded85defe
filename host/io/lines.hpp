// Splits decoded text into logical lines. A logical line has no comment, and its wrapped physical lines are
// joined. It remembers where it stood in the file, for error messages.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "host/base/budget.hpp"

namespace britton::detail {

/// What the queries of a file are.
enum class Holds : std::uint8_t { words, groups };

struct Place {
  std::uint64_t line = 0;
  std::uint64_t column = 0;  ///< In characters, from 1.
};

/// Where a byte stands in a whole text.
Place place_in(std::string_view text, std::size_t offset);

struct Line {
  std::string_view text;     ///< Joined, and without comments.
  std::string_view stored;   ///< As it stands in the file, from its first physical line to its last.
  std::uint64_t number = 0;  ///< Of the first physical line.
  std::uint64_t bytes = 0;   ///< The size of `stored`, or `unheld`.
  std::size_t bare = 0;      ///< See BlockFacts.

  /// Where a byte of `text` stands in the file.
  [[nodiscard]] Place place(std::size_t offset) const;
};

/// A quick test of a line's first or last byte. It passes none that could join two lines, and none that ends
/// a blank one.
constexpr bool is_plain_mark(char c) {
  return static_cast<unsigned char>(c) > ' ' && c != '*' && c != '\\' && c != ';' && c != '\xa0';
}

/// A line that begins with none of these is not joined to one of letters before it.
inline constexpr std::string_view joining_marks = " \t*";

/// Leaves what counts of a physical line, and tells whether it goes on in the next: by a backslash, which is
/// dropped, or by a star. The first `bare` bytes are known to hold no '#'.
bool trim_line(std::string_view& line, std::size_t bare = 0);

/// A form feed is white space in a query. Outside a star or a backslash, it keeps that from joining two
/// lines.
inline constexpr std::string_view line_guard = "\f";

/// Whether the newline at `end` is sure to end a logical line. With `eager`, a star after it does not count.
/// For `bare` see BlockFacts.
bool ends_logical_line(std::string_view text, std::size_t end, bool eager, std::size_t bare);

/// The bytes that end the bare start of a line or a block.
inline constexpr std::string_view not_bare = "\n#:";

/// What the reader has learnt of a block.
struct BlockFacts {
  /// False if the block is one line, which was cut short for lack of memory.
  bool is_held = true;
  /// So many first bytes hold no line end, '#' or ':'. Searches start there, since a long line has left the
  /// cache by then.
  std::size_t bare = 0;
  /// How many more line ends the file has in this part than the block, whose overlong line was shortened.
  std::int64_t lost_line_ends = 0;
};

/// The physical lines that a block stands for in its file. It must not be empty.
std::uint64_t count_lines(std::string_view block, const BlockFacts& facts);

/// Splits text that ends at the end of a logical line.
class LineSplitter {
 public:
  LineSplitter(std::string_view text, std::uint64_t first_number, BlockFacts facts = {})
      : rest_(text), number_(first_number), facts_(facts) {}

  /// The text of a joined line is valid until the next call.
  bool next(Line& line);

  /// What has not been split yet, and the number of its first line.
  [[nodiscard]] std::string_view rest() const { return rest_; }
  [[nodiscard]] std::uint64_t number() const { return number_; }
  /// Whether the next line is long, or was cut short, so that only `next` may read it.
  [[nodiscard]] bool is_at_special_line() const { return facts_.bare > 0 || !facts_.is_held; }
  /// Passes over whole logical lines that the caller has read by itself.
  void skip(std::size_t bytes, std::uint64_t lines) {
    rest_.remove_prefix(bytes);
    number_ += lines;
  }

 private:
  std::string_view rest_;
  std::uint64_t number_;
  BlockFacts facts_;
  std::string joined_;
};

}  // namespace britton::detail
