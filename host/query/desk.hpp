// Defines a desk, which is one thread's means to read and answer queries, and keeps one from query to query.
#pragma once

#include <deque>
#include <mutex>

#include "host/counting/geodesics.hpp"
#include "host/groups/shortcuts.hpp"
#include "host/io/lines.hpp"
#include "host/search/hyperbolic/automorphisms.hpp"
#include "host/syntax/parser.hpp"

namespace britton::detail {

struct Desk {
  Desk(const GroupSpec& subject, const Budget& budget, bool tietze);

  const GroupSpec& group;
  Workspace workspace;
  Parser parser;
  std::unique_ptr<Solver> solver;
  Shortcuts shortcuts;
  std::optional<Automorphisms> automorphisms;
  std::unique_ptr<Geodesics> geodesics;  ///< Made by the first query that needs it.

  /// Drops the program's words from `first` on.
  void forget(Symbol first);
};

/// The lines of definitions that a file has had so far. One thread appends, and every desk replays them.
class Definitions {
 public:
  struct Entry {
    std::string text;
    std::uint64_t bytes = 0;
    mutable bool fits = true;  ///< In memory. Only a thread that is alone changes it.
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

/// What a failed allocation means.
enum class Memory : std::uint8_t {
  shared,  ///< Other threads may hold it, so std::bad_alloc is passed on.
  alone,   ///< What fails on a fresh desk is too large, and is an error of its own.
};

/// A desk takes a hundred times as long to make as a short query takes, so it is used again. Yet no result
/// depends on what it has done before: work that meets a limit on a used desk is tried on a fresh one.
class KeptDesk {
 public:
  /// For work that uses no name, and so takes the desk with whatever definitions it has.
  static constexpr std::size_t any_definitions = ~std::size_t{0};

  KeptDesk(const GroupSpec& group, const Budget& budget, bool tietze)
      : group_(&group), budget_(budget), tietze_(tietze) {}

  void set_budget(const Budget& budget);
  /// Those of the file that the next queries come from.
  void use(const std::shared_ptr<const Definitions>& definitions);

  Memory memory = Memory::shared;
  std::function<void()> free_other_memory = [] {};

  /// Runs `work` on the desk with so many first lines of definitions, and then forgets its words. Passes on
  /// what it throws on a fresh desk.
  template <class Work>
  auto attempt(std::size_t definitions, Work work) {
    while (true) {
      prepare(definitions);
      const bool was_used = std::exchange(used_, true) || (definitions == any_definitions && defined_ > 0);
      const Symbol first = desk_->workspace.program.end();
      desk_->workspace.budget.restart_clock();
      try {
        auto result = work(*desk_);
        desk_->forget(first);
        return result;
      } catch (...) {
        recover(first, was_used);
      }
    }
  }

  /// The errors of the line of definitions with this index.
  std::vector<QueryError> define(std::size_t index);

  /// For work on many queries at once, whose words stay. `advance` then reads further lines of definitions.
  Desk& for_many(std::size_t definitions);
  void advance(std::size_t definitions);

  /// Drops the desk, on which a failed allocation may have left anything half done, and all that can be freed
  /// with it. Throws std::bad_alloc unless the thread is alone.
  void recover_memory();

  /// Whether it holds so little that it may wait for a call that is far off.
  [[nodiscard]] bool is_light() const;

 private:
  void prepare(std::size_t definitions) {
    if (!desk_ || has_garbage() || (definitions != defined_ && definitions != any_definitions))
      catch_up(definitions == any_definitions ? 0 : definitions);
  }
  [[nodiscard]] std::size_t contents() const {
    return desk_->workspace.circuit.edges() + desk_->workspace.program.size();
  }
  // Nothing in a circuit is freed singly. Starting again when it has grown well past what the definitions
  // need keeps memory flat, and costs no more than the growth did.
  [[nodiscard]] bool has_garbage() const { return used_ && contents() > 8 * needed_ + (1 << 18); }

  void drop();
  std::vector<QueryError> catch_up(std::size_t definitions);
  std::vector<QueryError> define_next();
  void recover(Symbol first, bool was_used);

  const GroupSpec* group_;
  Budget budget_;
  bool tietze_;
  std::shared_ptr<const Definitions> definitions_;
  std::unique_ptr<Desk> desk_;
  std::size_t defined_ = 0;
  std::size_t needed_ = 0;  ///< About how much of the desk's contents the definitions need.
  bool used_ = false;       ///< Whether the desk holds anything from a query.
};

}  // namespace britton::detail
