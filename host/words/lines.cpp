#include "host/words/lines.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "host/words/cursor.hpp"
#include "host/words/letters.hpp"

namespace britton::detail {
namespace {

constexpr auto npos = std::string_view::npos;

constexpr std::size_t context = 4096;  // Enough to see a backslash before a newline, or a star after it.

std::string_view take_physical_line(std::string_view& text, std::size_t bare = 0) {
  const std::size_t end = std::min(text.find('\n', bare), text.size());
  const std::string_view line = text.substr(0, end);
  text.remove_prefix(std::min(end + 1, text.size()));
  return line;
}

/// Drops a backslash from the end, where white space may have crept in behind it.
bool drop_backslash(std::string_view& line) {
  std::size_t end = line.size();
  while (end > 0 && (line[end - 1] == ' ' || line[end - 1] == '\t')) --end;
  if (end == 0 || line[end - 1] != '\\') return false;
  line = line.substr(0, end - 1);
  return true;
}

/// Leaves what counts of a physical line, and tells whether it is wrapped. A comment wraps nothing.
bool trim(std::string_view& line, std::size_t bare = 0) {
  const std::size_t comment = line.find('#', bare);
  if (comment == npos) return drop_backslash(line);
  line = line.substr(0, comment);
  return false;
}

/// The first byte after the indentation, or 0 if the text ends first.
char first_mark(std::string_view text) {
  for (const char c : text) {
    if (c != ' ' && c != '\t') return c;
  }
  return '\0';
}

/// Drops from `kept` to about `rest`, and returns how many line ends that takes away. What follows goes on as
/// a line that starts with a star, and at a line's start if one is near, so that the seam neither ends the
/// logical line nor changes what is a comment.
std::int64_t drop_middle(FlatStack<char>& block, std::size_t kept, std::size_t rest) {
  const std::string_view text(block.data(), block.size());
  rest += text.substr(rest, context).find('\n') + 1;
  const auto dropped = static_cast<std::int64_t>(count_newlines(text.substr(kept, rest - kept)));
  std::memmove(block.data() + kept + 2, block.data() + rest, block.size() - rest);
  block[kept] = '\n';
  block[kept + 1] = '*';
  block.resize(kept + 2 + block.size() - rest);
  return dropped - 1;
}

}  // namespace

Place place_in(std::string_view text, std::size_t offset) {
  const std::string_view before = text.substr(0, offset);
  const auto characters =
      std::ranges::count_if(before.substr(before.rfind('\n') + 1), [](char c) { return (c & 0xc0) != 0x80; });
  return {1 + count_newlines(before), 1 + static_cast<std::uint64_t>(characters)};
}

Place Line::place(std::size_t offset) const {
  std::string_view rest = stored;
  for (std::uint64_t line = number;; ++line) {
    std::string_view part = take_physical_line(rest);
    trim(part);
    if (offset < part.size() || rest.empty()) return {line, place_in(part, offset).column};
    offset -= part.size();
  }
}

LineKind classify(const Line& line, bool blank_is_query) {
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

bool LineSplitter::next(Line& line) {
  if (rest_.empty()) return false;
  line.number = number_++;
  const std::size_t bare = std::exchange(facts_.bare, 0);
  line.text = line.stored = take_physical_line(rest_, bare);
  line.bytes = facts_.is_held ? line.stored.size() : unheld;
  bool wrapped = trim(line.text, bare);
  line.bare = std::min(bare, line.text.size());
  if (!wrapped && first_mark(rest_) != '*') return true;
  joined_ = line.text;
  while (!rest_.empty() && (wrapped || first_mark(rest_) == '*')) {
    std::string_view part = take_physical_line(rest_);
    line.stored = {line.stored.data(), part.data() + part.size()};
    wrapped = trim(part);
    joined_ += part;
    ++number_;
  }
  line.text = joined_;
  if (facts_.is_held) line.bytes = line.stored.size();
  return true;
}

/// The end of the last logical line whose newline is at `from` or later, or 0.
std::size_t BlockReader::last_boundary(std::string_view text, std::size_t from) const {
  for (std::size_t end = text.size(); end > from;) {
    const void* found = memrchr(text.data() + from, '\n', end - from);
    if (found == nullptr) break;
    end = static_cast<std::size_t>(static_cast<const char*>(found) - text.data());
    const std::string_view after = text.substr(end + 1);
    const bool arrived = after.find_first_not_of(" \t") != npos;
    std::string_view before = text.substr(0, end);
    if (drop_backslash(before) && before.substr(before.rfind('\n') + 1).find('#') == npos) continue;
    if (eager_ || (arrived && first_mark(after) != '*')) return end + 1;
  }
  return 0;
}

std::uint64_t BlockReader::read(FlatStack<char>& block, std::size_t bytes) {
  constexpr std::size_t longest_step = std::size_t{1} << 18;
  constexpr std::string_view marks = "\n#:";
  block.resize(carried_.size());
  std::ranges::copy(carried_, block.data());
  carried_.clear();
  std::int64_t dropped_lines = 0;
  bool is_cut = false;
  std::size_t searched = 0;
  std::uint64_t longest = max_line_length_;
  facts_ = {};
  const auto cut = [&] {
    dropped_lines += drop_middle(block, longest + context, searched - context);
    is_cut = true;
    facts_.bare = 0;
    searched = block.size() - context;
  };
  while (!ended_) {
    const std::size_t step = std::clamp(std::max(bytes, block.size() / 2), std::size_t{8}, longest_step);
    try {
      block.reserve(block.size() + step);
    } catch (const std::bad_alloc&) {
      if (searched < longest_step) throw;
      facts_.is_held = false;
      longest = 0;
      cut();
      block.shrink_to_fit();
      rearm_memory_guard();
      continue;
    }
    if (facts_.bare == block.size() && block.size() >= longest_step && block.size() < longest) {
      const std::size_t room = std::min<std::uint64_t>(block.capacity(), longest) - block.size();
      if (const std::size_t count = source_->read_before(marks, {block.data() + block.size(), room})) {
        block.resize(facts_.bare += count);
        searched = block.size() - context;
        continue;
      }
    }
    const std::size_t count = source_->read(block.data() + block.size(), step);
    block.resize(block.size() + count);
    ended_ = count == 0;
    if (ended_ || (!eager_ && block.size() < std::min<std::uint64_t>(bytes, longest))) continue;
    const std::string_view text(block.data(), block.size());
    std::size_t end = last_boundary(text, searched);
    if (end > 0) {
      // Lines were dropped from the first logical line, so it must be the block's last to keep the numbers.
      while (is_cut) {
        const std::size_t earlier = last_boundary(text.substr(0, end), searched);
        if (earlier == 0) break;
        end = earlier;
      }
      carried_ = text.substr(end);
      block.resize(end);
      break;
    }
    // To search again from a mark that lies far back would be quadratic.
    if (!is_cut && facts_.bare >= searched) facts_.bare += bytes_before(marks, text.substr(facts_.bare));
    searched = std::max(block.size(), context) - context;
    if (searched > 3 * context && searched - 3 * context > longest) cut();
  }
  if (block.empty()) return 0;
  const std::uint64_t unfinished = block.back() == '\n' ? 0 : 1;
  return count_newlines({block.data() + facts_.bare, block.size() - facts_.bare}) +
         static_cast<std::uint64_t>(dropped_lines) + unfinished;
}

}  // namespace britton::detail
