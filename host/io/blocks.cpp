#include "host/io/blocks.hpp"

#include <algorithm>
#include <span>
#include <utility>

namespace britton::detail {
namespace {

void assign(PlainArray<char>& block, std::span<const char> text) {
  block.resize(text.size());
  std::copy_n(text.data(), text.size(), block.data());
}

}  // namespace

bool BlockReader::read(PlainArray<char>& block, std::size_t bytes, ReadingRoom& room) {
  if (!std::exchange(paused_, false)) cutter_ = {max_line_length_, cuts_};
  take_carried(block);
  // Lines that have arrived must not wait for more.
  if (cuts_ == Cuts::eager && carry_past_last_line(block)) return true;
  while (!ended_) {
    const std::size_t step =
        std::clamp(std::max(bytes, block.size() / 2), std::size_t{8}, LineCutter::long_line);
    if (!make_room(block, step, room)) {
      std::swap(block, carried_);
      paused_ = true;
      return false;
    }
    if (read_bare(block)) continue;
    const std::size_t count = source_->read(block.data() + block.size(), step);
    block.resize(block.size() + count);
    ended_ = count == 0;
    const bool is_enough =
        cuts_ == Cuts::eager || block.size() >= std::min<std::uint64_t>(bytes, cutter_.longest());
    if (!ended_ && is_enough && carry_past_last_line(block)) break;
  }
  return !block.empty();
}

void BlockReader::take_carried(PlainArray<char>& block) {
  // The block keeps its own memory where it can, since that is in the cache.
  if (carried_.size() <= block.capacity()) {
    assign(block, {carried_.data(), carried_.size()});
  } else {
    std::swap(block, carried_);
  }
  carried_.clear();
}

/// For `step` more bytes, and to carry them over. Returns false if that has to wait.
bool BlockReader::make_room(PlainArray<char>& block, std::size_t step, ReadingRoom& room) {
  using enum ReadingRoom::Grant;
  while (true) {
    ReadingRoom::Grant grant = room.reserve(carried_, step + LineCutter::context, cutter_.is_in_long_line());
    // The next block will begin with the rest of a line, and should not have to move for that.
    const std::size_t capacity = std::max(block.size(), step / 8) + step;
    if (grant == given) grant = room.reserve(block, capacity, cutter_.is_in_long_line());
    if (grant != never) return grant == given;
    cutter_.abandon_line(block);
    block.shrink_to_fit();
  }
}

/// Returns whether it has lengthened a long line that is bare so far.
bool BlockReader::read_bare(PlainArray<char>& block) {
  const std::size_t end = std::min<std::uint64_t>(block.capacity(), max_line_length_);
  if (!cutter_.is_in_long_line() || facts().bare < block.size() || end <= block.size()) return false;
  const std::size_t count = source_->read_before(not_bare, {block.data() + block.size(), block.data() + end});
  block.resize(block.size() + count);
  cutter_.pass_bare(block);
  return count > 0;
}

/// Ends the block where the cutter says. Returns false if it has no whole line yet.
bool BlockReader::carry_past_last_line(PlainArray<char>& block) {
  const std::size_t end = cutter_.find_end(block);
  if (end == 0) return false;
  assign(carried_, {block.data() + end, block.size() - end});
  block.resize(end);
  return true;
}

}  // namespace britton::detail
