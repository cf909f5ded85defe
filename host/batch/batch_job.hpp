// Adds to a job the options of a run over files: which queries are taken, and how the answers are written.
#pragma once

#include "host/query/job.hpp"

namespace britton::detail {

enum class Format : std::uint8_t { text, jsonl, csv };

/// The first is the default.
inline constexpr std::array<std::pair<std::string_view, Format>, 3> format_names{
    {{"text", Format::text}, {"jsonl", Format::jsonl}, {"csv", Format::csv}}};

/// The queries whose number, counted from 1 over all inputs, is `index` modulo `count`.
struct Shard {
  std::uint64_t index = 0;
  std::uint64_t count = 1;

  [[nodiscard]] bool has(std::uint64_t number) const { return count == 1 || number % count == index % count; }

  /// How many queries of other shards come after this number, before the next of its own.
  [[nodiscard]] std::uint64_t others_after(std::uint64_t number) const {
    const std::uint64_t own = index % count;
    const std::uint64_t next = (number + 1) % count;
    return own >= next ? own - next : count - next + own;
  }
};

struct BatchJob : Job {
  bool line_buffered = false;
  Format format = Format::text;

  Shard shard;
  std::uint64_t already_answered = 0;  ///< Queries of the shard to pass over.

  /// The number of the last of those.
  [[nodiscard]] std::uint64_t last_answered() const {
    return already_answered == 0 ? 0 : shard.others_after(0) + 1 + (already_answered - 1) * shard.count;
  }
};

}  // namespace britton::detail
