#include "host/batch/warden.hpp"

#include <mutex>
#include <tuple>
#include <utility>

#include "host/base/turn.hpp"
#include "kernels/launch/failures.hpp"

namespace britton::detail {
namespace {

void run_among_others(Session& session, std::span<Task> tasks) { session.work(tasks); }

/// With no other thread at work, a query or definition that fails on a fresh desk is too large. Any other
/// failure may be due to what the desk held, so the work goes on from there with a fresh one.
void run_alone(Session& session, std::span<Task> tasks) {
  for (bool first = true;; first = false) {
    try {
      return first ? session.work(tasks) : session.work_singly(tasks);
    } catch (const std::bad_alloc& error) {
      const Session::FreshStep step = session.fresh_step();
      if (step.definition != nullptr && !std::exchange(step.definition->fits, false)) throw;
      session.release_memory();
      rearm_memory_guard();
      const bool is_device = dynamic_cast<const DeviceFull*>(&error) != nullptr;
      if (step.query != nullptr) step.query->fail(QueryError(is_device ? error.what() : out_of_memory()));
    }
  }
}

}  // namespace

Block* MemoryWarden::read(std::size_t bytes) {
  Block& block = blocks_.take();
  const Turn own(&block);
  const bool has_lines = reader_->read(block, bytes, *this);
  reads_alone_ = false;
  if (!has_lines) return nullptr;
  waiting_ += block.text.size();
  has_read_ = true;
  return &block;
}

ReadingRoom::Grant MemoryWarden::reserve(FlatStack<char>& text, std::size_t capacity, bool in_long_line) {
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
    return crew_->work(block, lanes_ == 1 ? run_alone : run_among_others);
  } catch (const std::bad_alloc&) {
  }
  const std::lock_guard alone(answering_);
  dismiss_crew();
  crew_->work(block, run_alone);
}

void MemoryWarden::give_back(Block& block) {
  waiting_ -= block.text.size();
  // The room of a long line is not kept.
  if (block.text.size() + block.answers.size() > std::size_t{1} << 23) std::ignore = std::exchange(block, {});
  blocks_.give_back(block);
}

bool MemoryWarden::make_way() {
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
