// Streams a batch through all cores: read in order, answer in parallel, deliver in order.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "host/batch/job.hpp"
#include "host/words/source.hpp"

namespace britton::detail {

struct Input {
  std::string name;
  std::function<std::unique_ptr<Source>()> open;  ///< The bytes as they are stored.
  std::optional<std::uint64_t> bytes{};           ///< If known beforehand.

  /// For the rest of a file whose beginning is read elsewhere.
  std::uint64_t first_line = 1;
  std::vector<std::string> definitions{};
};

/// Throws UsageError if the file cannot be read. "-" is standard input.
Input file_input(const std::string& path);
Input text_input(std::string name, std::string text);

struct Tally {
  std::uint64_t queries = 0;
  std::uint64_t errors = 0;  ///< In definitions too.
  std::uint64_t unknown = 0;
  std::uint64_t stored_bytes = 0;
};

/// Whole lines of answers, and of messages in the form FILE:LINE:COLUMN: cause. `so_far` includes them.
using Sink = std::function<void(std::string_view answers, std::string_view messages, const Tally& so_far)>;

struct Report {
  Tally tally;
  Engine engine = Engine::automatic;
  unsigned threads = 0;
  TreeCounts tree;
};

/// Throws UsageError if the engine or the command cannot run for the group.
void check_job(const Job& job);

/// Memory does not grow with the number of queries. Throws UsageError for an unusable engine or input,
/// after delivering the answers that precede the fault, and passes on what the sink throws.
Report run_batch(const Job& job, std::span<const Input> inputs, const Sink& sink);

}  // namespace britton::detail
