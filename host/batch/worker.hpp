// This is the second stage of the pipeline. It answers a block, and uses two engines if they are to check
// each other.
#pragma once

#include "host/batch/records.hpp"
#include "host/batch/session.hpp"

namespace britton::detail {

class Worker {
 public:
  /// Throws UsageError if an engine cannot run.
  Worker(const Job& job, const Helpers& helpers);

  /// Has a session work on tasks, and deals with a lack of memory or passes it on.
  using RunSession = void (*)(Session&, std::span<Task>);

  void work(Block& block, RunSession run);

  [[nodiscard]] TreeCounts tree_counts() const { return session_.tree_counts(); }

 private:
  void split(Block& block, const RecordWriter& writer);
  void answer_waiting(Block& block, const RecordWriter& writer);

  const Job* job_;
  Session session_;
  std::optional<Session> rival_;
  std::vector<Line> waiting_;  ///< Queries that come before all tasks.
  std::vector<Task> tasks_;
  std::deque<std::string> joined_;
};

}  // namespace britton::detail
