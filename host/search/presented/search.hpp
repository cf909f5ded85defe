// Runs the searches on a presented group in turns, and only as far as the queries need them.
//
// A route is the sequence of findings that one kind of query goes through. It is made in rounds. Each round
// gives a fixed number of steps to every search that can still help, 1.4 times as many as the round before.
// So the sequence is the same in every run, whichever query or thread is the first to need its next entry.
#pragma once

#include <array>
#include <atomic>
#include <condition_variable>
#include <deque>

#include "host/search/presented/turns.hpp"

namespace britton::detail {

/// The default of --max-search for each group of a survey.
inline constexpr std::uint64_t survey_steps = 150'000'000;

struct SearchOptions {
  std::uint64_t steps = 3'000'000'000;
  std::uint64_t states = usual_states;
  std::optional<double> seconds{};  ///< For all the searches together.
  std::string structure_file{};     ///< Read if it exists, and else written.

  /// Told what is going on, a few times a second at least, and an empty text when the searches pause.
  std::function<void(const std::string&)> progress{};
  /// Once it is set, making the group throws Stopped. It is not looked at afterwards.
  const std::atomic<bool>* stop = nullptr;
};

/// Shared between threads. The methods throw Stopped and std::bad_alloc as `budget` asks, and its clock
/// stands still while they search or wait for another thread that does.
class PresentedGroup {
 public:
  /// Searches only if there is a structure file to write. Throws UsageError if that cannot be read or made.
  PresentedGroup(Presentation presentation, SearchOptions options);

  [[nodiscard]] const Subject& subject() const { return subject_; }
  [[nodiscard]] const SearchOptions& options() const { return options_; }

  struct Entry {
    const Finding* finding = nullptr;  ///< Null at the start of a round.
    std::uint64_t steps = 0;           ///< The measure of the round.
  };

  /// Appends to `known`, which is a start of the route, the entries that there are so far.
  void catch_up(Route route, std::vector<Entry>& known) const;
  /// The same, but searches until there is a new one. Returns false if the route has ended.
  bool extend(Route route, std::vector<Entry>& known, Budget& budget);

  /// Counts the steps of queries that had no solver. Returns true once they have cost a few times as much as
  /// the rounds so far, so that a large batch gets the quickest method in the end.
  bool is_worth_extending(Route route, std::uint64_t steps);

  [[nodiscard]] bool has_ended(Route route) const;

  /// Whether a short word needs no more search: the route has its unique forms, or has ended.
  [[nodiscard]] bool is_settled(Route route) const;

  // These are for a route that has ended.

  /// Whether the search for a shortlex structure has failed for good, and not for lack of time.
  [[nodiscard]] bool has_no_shortlex_structure() const;
  /// What the searches for a complete method did not achieve, and which limit stopped each.
  [[nodiscard]] std::string why_incomplete(Route route) const;
  /// In short: the limit that is most worth raising.
  [[nodiscard]] std::string limit_met() const;
  /// What a query that needs a solver for every command is told.
  [[nodiscard]] std::string why_no_solver() const;

  /// Runs the search for thin bigons to its end, if there is a structure. Returns the line of `info`.
  std::string hyperbolicity(Budget& budget);

 private:
  /// The state of one search.
  struct Stream {
    std::optional<Effort> effort;
    SearchReport report;
    GoOn go_on;
    std::size_t level = 0;                            ///< The next that go_on is to reach.
    std::vector<std::vector<const Finding*>> levels;  ///< What each has found.
    bool has_ended = false;
    bool is_out_of_time = false;
    std::string failure;
  };

  struct Progress {
    std::vector<Entry> entries;
    std::atomic<std::size_t> size = 0;
    std::atomic<bool> is_settled = false;
    std::atomic<std::uint64_t> query_steps = 0;
    std::atomic<std::uint64_t> round_steps = 0;
    std::size_t round = 0;
    std::size_t turn = 0;
    std::array<std::size_t, search_count> levels{};  ///< How many it has taken from each search.
    unsigned facts = 0;
    std::atomic<bool> has_ended = false;
  };

  /// Waits until no other thread is searching, and runs `work`; or until that thread has made it needless.
  template <class Work>
  void exclusively(Budget& budget, Work work, const std::function<bool()>& is_needed = {});
  void run_level(Searched search, const Budget& budget);
  void finish(Searched search, const Budget& budget);
  [[nodiscard]] bool has_more(Route route, Searched search) const;
  void take_turn(Route route, const Budget& budget);
  void use_structure_file();
  [[nodiscard]] std::string why_not_hyperbolic() const;

  Subject subject_;
  SearchOptions options_;

  mutable std::mutex mutex_;  ///< For the entries, `is_busy_`, and what ended searches have left.
  std::condition_variable idle_;
  bool is_busy_ = false;  ///< Whether a thread is searching. All that follows is its own.
  std::array<Progress, route_count> routes_;
  std::deque<Finding> findings_;
  std::array<Stream, search_count> streams_;
  std::chrono::duration<double> searched_{};
  bool has_shown_progress_ = false;
};

}  // namespace britton::detail
