// Defines a block, which is what travels through the pipeline. It holds some whole lines of one input, and
// later their answers.
#pragma once

#include <deque>
#include <mutex>

#include "host/base/flat_stack.hpp"
#include "host/batch/input.hpp"
#include "host/io/lines.hpp"

namespace britton::detail {

/// The lines of definitions that a file has had so far. The reader appends, and every worker replays them.
class Definitions {
 public:
  struct Entry {
    std::string text;
    std::uint64_t bytes = 0;
    mutable bool fits = true;  ///< In memory. Only a worker that is alone changes it.
  };

  void add(const Line& line) {
    const std::lock_guard lock(mutex_);
    entries_.push_back({std::string(line.text), line.bytes});
  }
  [[nodiscard]] std::size_t size() const {
    const std::lock_guard lock(mutex_);
    return entries_.size();
  }
  const Entry& operator[](std::size_t i) const {
    const std::lock_guard lock(mutex_);
    return entries_[i];
  }

 private:
  mutable std::mutex mutex_;
  std::deque<Entry> entries_;
};

struct Tally {
  std::uint64_t queries = 0;
  std::uint64_t errors = 0;  ///< In definitions too.
  std::uint64_t unknown = 0;
  std::uint64_t stored_bytes = 0;
};

struct Block {
  FlatStack<char> text;
  BlockFacts facts;
  const Input* input = nullptr;
  std::uint64_t first_line = 1;
  std::uint64_t queries_before = 0;  ///< Counted only if some queries are passed over.
  std::shared_ptr<Definitions> definitions;
  std::size_t definitions_before = 0;

  std::string answers;
  std::string messages;
  Tally tally;

  [[nodiscard]] LineSplitter lines() const { return {{text.data(), text.size()}, first_line, facts}; }
};

}  // namespace britton::detail
