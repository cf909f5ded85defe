#include "host/io/blocks.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "host/io/bytes.hpp"

namespace britton::detail {
namespace {

constexpr std::size_t context = 4096;  // Enough to see a backslash before a newline, or a star after it.
constexpr std::size_t longest_step = std::size_t{1} << 18;
constexpr std::string_view not_bare = "\n#:";

std::string_view text_of(const FlatStack<char>& block) { return {block.data(), block.size()}; }

/// Drops from `kept` to about `rest`, and returns how many line ends that takes away. What follows goes on as
/// a line that starts with a star, and at a line's start if one is near, so that the seam neither ends the
/// logical line nor changes what is a comment.
std::int64_t drop_middle(FlatStack<char>& block, std::size_t kept, std::size_t rest) {
  const std::string_view text = text_of(block);
  rest += text.substr(rest, context).find('\n') + 1;
  const auto dropped = static_cast<std::int64_t>(count_newlines(text.substr(kept, rest - kept)));
  std::memmove(block.data() + kept + 2, block.data() + rest, block.size() - rest);
  block[kept] = '\n';
  block[kept + 1] = '*';
  block.resize(kept + 2 + block.size() - rest);
  return dropped - 1;
}

void assign(FlatStack<char>& block, std::string_view text) {
  block.resize(text.size());
  std::ranges::copy(text, block.data());
}

/// False if that fails, or leaves the queries no memory.
bool make_room(FlatStack<char>& block, std::size_t capacity) {
  try {
    if (capacity <= block.capacity()) return true;
    block.reserve(capacity);
    return !memory_alarm;
  } catch (const std::bad_alloc&) {
    return false;
  }
}

}  // namespace

/// The end of the last logical line whose newline is from `searched_` on and before `end`, or 0.
std::size_t BlockReader::last_boundary(std::string_view text, std::size_t end) const {
  while (end > searched_) {
    const void* found = memrchr(text.data() + searched_, '\n', end - searched_);
    if (found == nullptr) break;
    end = static_cast<std::size_t>(static_cast<const char*>(found) - text.data());
    if (ends_logical_line(text, end, cuts_ == Cuts::eager)) return end + 1;
  }
  return 0;
}

bool BlockReader::is_in_long_line() const { return cuts_ != Cuts::fixed && searched_ >= longest_step; }

/// Returns whether it has lengthened a long line that is bare so far.
bool BlockReader::read_bare(FlatStack<char>& block) {
  const std::size_t end = std::min<std::uint64_t>(block.capacity(), max_line_length_);
  if (!is_in_long_line() || facts_.bare < block.size() || end <= block.size()) return false;
  const std::size_t count = source_->read_before(not_bare, {block.data() + block.size(), block.data() + end});
  block.resize(facts_.bare += count);
  searched_ = block.size() - context;
  return count > 0;
}

/// Ends the block after its last logical line, or with `first_only` its first. Returns false if it has none.
bool BlockReader::carry_past_last_line(FlatStack<char>& block, bool first_only) {
  const std::string_view text = text_of(block);
  std::size_t end = last_boundary(text, text.size());
  if (end == 0) return false;
  while (first_only) {
    const std::size_t earlier = last_boundary(text, end - 1);
    if (earlier == 0) break;
    end = earlier;
  }
  assign(carried_, text.substr(end));
  block.resize(end);
  return true;
}

std::uint64_t BlockReader::read(FlatStack<char>& block, std::size_t bytes, std::optional<std::size_t> room) {
  const auto pause = [&] {
    std::swap(block, carried_);
    paused_ = true;
    return std::uint64_t{0};
  };
  if (!std::exchange(paused_, false)) {
    facts_ = {};
    searched_ = 0;
  }
  // The block keeps its own memory where it can, since that is in the cache.
  if (carried_.size() <= block.capacity()) {
    assign(block, text_of(carried_));
  } else {
    std::swap(block, carried_);
  }
  carried_.clear();
  std::int64_t dropped_lines = 0;
  bool is_cut = false;
  std::uint64_t longest = max_line_length_;
  const auto cut = [&] {
    dropped_lines += drop_middle(block, longest + context, searched_ - context);
    is_cut = true;
    facts_.bare = 0;
    searched_ = block.size() - context;
  };
  // Lines that have arrived must not wait for more.
  const bool is_ready = cuts_ == Cuts::eager && carry_past_last_line(block, false);
  while (!ended_ && !is_ready) {
    const bool may_pause = room && !is_cut;
    if (may_pause && is_in_long_line() && block.size() > *room) return pause();
    const std::size_t step = std::clamp(std::max(bytes, block.size() / 2), std::size_t{8}, longest_step);
    if (!make_room(carried_, step + context) || !make_room(block, block.size() + step)) {
      if (may_pause) return pause();
      if (searched_ >= longest_step) {
        facts_.is_held = false;
        longest = 0;
        cut();
        block.shrink_to_fit();
        rearm_memory_guard();
        continue;
      }
      block.reserve(block.size() + step);
    }
    if (read_bare(block)) continue;
    const std::size_t count = source_->read(block.data() + block.size(), step);
    block.resize(block.size() + count);
    ended_ = count == 0;
    if (ended_ || (cuts_ != Cuts::eager && block.size() < std::min<std::uint64_t>(bytes, longest))) continue;
    // Lines after one that was cut would have wrong numbers, and after a long one too little memory.
    if (carry_past_last_line(block, is_cut || is_in_long_line())) break;
    // To search again from a mark that lies far back would be quadratic.
    if (!is_cut && facts_.bare >= searched_)
      facts_.bare += bytes_before(not_bare, text_of(block).substr(facts_.bare));
    searched_ = std::max(block.size(), context) - context;
    if (searched_ > 3 * context && searched_ - 3 * context > longest) cut();
  }
  if (block.empty()) return 0;
  const std::uint64_t unfinished = block.back() == '\n' ? 0 : 1;
  return count_newlines({block.data() + facts_.bare, block.size() - facts_.bare}) +
         static_cast<std::uint64_t>(dropped_lines) + unfinished;
}

}  // namespace britton::detail
