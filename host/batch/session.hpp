// One worker: answers the queries of a block of lines with one engine.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "host/batch/block.hpp"
#include "host/batch/job.hpp"

namespace britton::detail {

/// A line that needs work: a query, or definitions whose errors are to be reported.
struct Task {
  Line line;
  bool is_query = true;
  std::size_t definitions = 0;  ///< How many lines of definitions precede it.
  Answer answer{};
  std::vector<QueryError> errors{};
};

class Session {
 public:
  /// Throws UsageError if the engine cannot run. `automatic` is the stack algorithm with exact shortcuts.
  Session(const Job& job, Engine engine);

  /// Fills in the answers and errors. An answer does not depend on what the session has done before.
  /// Unless it works `alone`, a lack of memory may be another thread's doing: then it throws std::bad_alloc,
  /// and must not be used again.
  void work(std::span<Task> tasks, const std::shared_ptr<const Definitions>& definitions, bool alone);

  [[nodiscard]] TreeCounts tree_counts() const { return tree_ ? tree_->counts() : TreeCounts{}; }

 private:
  struct Parsed {
    Task* task = nullptr;
    Query query;
  };

  void start_afresh();
  void recover_memory();
  std::vector<QueryError> catch_up(std::size_t definitions);
  std::vector<QueryError> define_next();
  void drop_garbage();
  [[nodiscard]] std::optional<std::int64_t> plain_letters(const Task& task) const;
  Query read(const Task& task);
  void answer_alone(Task& task);
  Answer attempt(const Task& task);
  void answer_together(std::span<Task> tasks);
  void run_tree(std::span<Task* const> plain);
  void run_tree(std::span<Parsed> parsed);

  const Job* job_;
  bool shortcuts_;
  bool solves_;
  std::unique_ptr<TreeEngine> tree_;
  std::shared_ptr<const Definitions> definitions_;
  std::unique_ptr<Desk> desk_;
  std::size_t defined_ = 0;
  bool alone_ = true;
  bool used_ = false;       ///< Whether the desk holds anything from a query.
  std::size_t needed_ = 0;  ///< About how much of the desk's contents the definitions need.
};

}  // namespace britton::detail
