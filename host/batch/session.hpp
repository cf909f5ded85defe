// Answers the queries of a block of lines with one engine, on one thread. It keeps its circuit and
// definitions from block to block.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "host/batch/block.hpp"
#include "host/batch/helpers.hpp"
#include "host/batch/short_words.hpp"

namespace britton::detail {

/// A line that needs work: a query, or definitions whose errors are to be reported.
struct Task {
  Line line;
  bool is_query = true;
  std::size_t definitions = 0;  ///< How many lines of definitions precede it.
  Answer answer{};
  std::vector<QueryError> errors{};

  /// For a query.
  void fail(const QueryError& error) {
    errors = {error};
    answer = {"error", error.what()};
  }
};

class Session {
 public:
  /// Throws UsageError if the engine cannot run. `automatic` is the stack algorithm with exact shortcuts, and
  /// offers flat words to the helpers. `cuda` needs their devices.
  Session(const Job& job, Engine engine, const Helpers& helpers);

  /// Those of the file that the next tasks come from.
  void use(const std::shared_ptr<const Definitions>& definitions);

  /// Solves the first lines for as long as they are short and flat, without the cost of a Task for each.
  /// Returns their verdicts. It stops at any line that needs a Task, for whatever reason.
  std::span<const std::uint8_t> solve_at_once(std::span<const Line> lines, std::size_t definitions);

  /// Fills in the answers and errors. An answer does not depend on what the session has done before. After
  /// std::bad_alloc the answers so far stand, and the session needs release_memory.
  void work(std::span<Task> tasks);
  /// The same for the tasks without an answer, one at a time even on the tree.
  void work_singly(std::span<Task> tasks);

  /// What was under way when `work` threw, if no earlier query had left anything on the desk. Else both are
  /// null.
  struct FreshStep {
    Task* query = nullptr;
    const Definitions::Entry* definition = nullptr;
  };
  [[nodiscard]] FreshStep fresh_step() const { return fresh_step_; }

  /// Drops the desk, on which a failed allocation may have left anything half done, and the tree's arrays.
  void release_memory();

  /// Without those of the devices.
  [[nodiscard]] TreeCounts tree_counts() const { return own_tree_ ? own_tree_->counts() : TreeCounts{}; }

 private:
  struct Parsed {
    Task* task = nullptr;
    Query query;
  };

  /// A query to solve that is flat.
  struct Flat {
    Task* task = nullptr;
    std::optional<std::size_t> begin{};  ///< In the desk's letters, unless the line is its own letters.
    std::size_t size = 0;
  };

  void start_afresh();
  std::vector<QueryError> catch_up(std::size_t definitions);
  std::vector<QueryError> define_next();
  [[nodiscard]] bool has_garbage() const;
  void drop_garbage();
  std::optional<std::string_view> letters_of(const Line& line, bool& is_refuted);
  bool collect_flat(Task& task, std::vector<Flat>& queries);
  Query read(const Task& task);
  void answer_alone(Task& task);
  Answer attempt(const Task& task);
  void answer_together(std::span<Task> tasks);
  void offer_to_devices(std::span<Task> tasks);
  void run_tree(TreeEngine& tree, std::span<const Flat> queries);
  void run_tree(std::span<Parsed> parsed);

  const Job* job_;
  const Helpers* helpers_;
  bool shortcuts_;
  bool sums_b_;  ///< Whether it may refute a word by its exponent sum of b.
  bool solves_;
  std::unique_ptr<TreeEngine> own_tree_;
  TreeEngine* tree_ = nullptr;  ///< Null for the stack algorithm.
  std::shared_ptr<const Definitions> definitions_;
  std::unique_ptr<Desk> desk_;
  ShortWords short_words_;
  std::size_t defined_ = 0;
  FreshStep fresh_step_;
  bool used_ = false;       ///< Whether the desk holds anything from a query.
  bool is_spoilt_ = false;  ///< Whether solve_at_once has left a desk that must not be used again.
  std::size_t needed_ = 0;  ///< About how much of the desk's contents the definitions need.
};

}  // namespace britton::detail
