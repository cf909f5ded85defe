// From decoded text to logical lines: comments dropped, wrapped lines joined, places remembered.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "host/base/budget.hpp"
#include "host/base/flat_stack.hpp"
#include "host/words/source.hpp"

namespace britton::detail {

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

enum class LineKind : std::uint8_t { nothing, definitions, query };

/// Needs no parser, so that every thread and every machine splits a file alike.
LineKind classify(const Line& line, bool blank_is_query);

/// What the reader has learnt of a block.
struct BlockFacts {
  /// False if the block is one line, which was cut short for lack of memory.
  bool is_held = true;
  /// So many first bytes hold no line end, '#' or ':'. Searches start there, since a long line has left the
  /// cache by then.
  std::size_t bare = 0;
};

/// Splits text that ends at the end of a logical line.
class LineSplitter {
 public:
  LineSplitter(std::string_view text, std::uint64_t first_number, BlockFacts facts = {})
      : rest_(text), number_(first_number), facts_(facts) {}

  /// The text of a joined line is valid until the next call.
  bool next(Line& line);

 private:
  std::string_view rest_;
  std::uint64_t number_;
  BlockFacts facts_;
  std::string joined_;
};

/// Cuts a source into blocks of whole logical lines.
class BlockReader {
 public:
  /// A line past `max_line_length` is cut short, though not below that limit, so it is never held whole.
  /// With `eager`, a block ends at the first line end that has arrived, even if a `*` may follow.
  BlockReader(Source& source, std::uint64_t max_line_length, bool eager)
      : source_(&source), max_line_length_(max_line_length), eager_(eager) {}

  /// Fills `block` with about `bytes` or more, unless the source ends. Returns how many physical lines that
  /// was, and 0 at the end.
  std::uint64_t read(FlatStack<char>& block, std::size_t bytes);
  /// Of the last block.
  [[nodiscard]] BlockFacts facts() const { return facts_; }

 private:
  [[nodiscard]] std::size_t last_boundary(std::string_view text, std::size_t from) const;

  Source* source_;
  std::uint64_t max_line_length_;
  bool eager_;
  bool ended_ = false;
  BlockFacts facts_;
  std::string carried_;  ///< What was read past the last block.
};

}  // namespace britton::detail
