#include "host/batch/warden.hpp"

#include <mutex>
#include <tuple>
#include <utility>

#include "host/base/turn.hpp"

namespace britton::detail {

Block* MemoryWarden::read(std::size_t bytes) {
  Block& block = take_block();
  const Turn own(&block);
  const bool has_lines = reader_->read(block, bytes, *this);
  reads_alone_ = false;
  if (!has_lines) return nullptr;
  waiting_ += block.text.size();
  has_read_ = true;
  return &block;
}

Block& MemoryWarden::take_block() {
  const std::lock_guard lock(blocks_mutex_);
  if (free_blocks_.empty()) return blocks_.emplace_back();
  Block* block = free_blocks_.back();
  free_blocks_.pop_back();
  return *block;
}

ReadingRoom::Grant MemoryWarden::reserve(PlainArray<char>& text, std::size_t capacity, bool in_long_line) {
  if (reads_alone_) {
    rearm_memory_guard();  // A line may just have been abandoned.
    if (!in_long_line) return ReadingRoom::reserve(text, capacity, false);
  } else if (in_long_line && waiting_ + text.size() > most_waiting_) {
    return Grant::later;
  }
  if (capacity <= text.capacity()) return Grant::given;
  try {
    text.reserve(capacity);
    if (!memory_alarm) return Grant::given;
  } catch (const std::bad_alloc&) {
  }
  return reads_alone_ ? Grant::never : Grant::later;
}

void MemoryWarden::answer(Block& block) {
  try {
    const std::shared_lock together(answering_);
    return crew_->work(block, width_ == 1 ? Memory::alone : Memory::shared);
  } catch (const std::bad_alloc&) {
  }
  const std::lock_guard alone(answering_);
  dismiss_crew();
  crew_->work(block, Memory::alone);
}

void MemoryWarden::give_back(Block& block) {
  waiting_ -= block.text.size();
  // The room of a long line is not kept. That of a device's large blocks is, as it took time to pin.
  if (block.text.pin().unlock == nullptr && block.text.size() + block.records.size() > std::size_t{1} << 23)
    std::ignore = std::exchange(block, {});
  const std::lock_guard lock(blocks_mutex_);
  free_blocks_.push_back(&block);
}

bool MemoryWarden::make_way() {
  free_blocks_.clear();
  blocks_.clear();
  reads_alone_ = !std::exchange(has_read_, false);
  if (reads_alone_) dismiss_crew();
  return reads_alone_;
}

void MemoryWarden::dismiss_crew() {
  crew_->dismiss();
  rearm_memory_guard();
}

}  // namespace britton::detail
