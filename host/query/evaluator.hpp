// Answers a span of queries by taking it through a job's stages. The command line, the libraries and Dask all
// come here; a single call is a span of one.
#pragma once

#include "host/query/stages.hpp"

namespace britton::detail {

/// How the queries were decided.
struct StageCounts {
  /// By the names of the stages, in their order. Errors and `unknown` count for none.
  std::vector<std::pair<std::string_view, std::uint64_t>> decided;
  std::uint64_t unchecked = 0;  ///< Verdicts for which --cross-check has had no second opinion.

  [[nodiscard]] std::uint64_t of(std::string_view stage) const;
  void add(std::string_view stage, std::uint64_t count);
  StageCounts& operator+=(const StageCounts& other);
};

/// One thread's. It keeps its circuit and definitions from span to span, but no answer depends on that.
class Evaluator {
 public:
  /// Throws UsageError if the engine or the command cannot run for the group. Both arguments must outlive it.
  Evaluator(const Job& job, Engines& engines);
  ~Evaluator();

  /// For Queries::add_decided_lines, if the job has a device that has taken these whole lines. The queries
  /// must have begun. Throws as `evaluate` does.
  std::optional<LineVerdicts> decide_bytes(PlainArray<char>& text, const Queries& queries);

  /// The answers are valid until the next call. Adds to `counts` unless that is null. Throws Stopped,
  /// DeviceFailure if `cuda` loses a device, and std::bad_alloc as Queries::memory says.
  Answers& evaluate(const Queries& queries, StageCounts* counts = nullptr);

  /// For a job whose time limit or flag for stopping has changed.
  void renew_budget();
  [[nodiscard]] bool is_light() const;

  /// Without those of the devices.
  [[nodiscard]] TreeCounts tree_counts() const;

 private:
  class Opinion;

  const Job* job_;
  std::unique_ptr<Opinion> first_;
  std::unique_ptr<Opinion> second_;  ///< For --cross-check.
};

}  // namespace britton::detail
