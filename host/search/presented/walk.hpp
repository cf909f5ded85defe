// Takes one query through the findings of the searches, in the order of its route (search.hpp).
//
// Each finding is tried as it comes, with a number of steps that grows with the rounds, and is tried again
// later if those were too few. So no method can hold up another, and the outcome depends on the query alone.
// If a complete method is known already it is tried first, which changes only the time.
#pragma once

#include "host/families/magnus/magnus.hpp"
#include "host/search/presented/abelian.hpp"
#include "host/search/presented/search.hpp"

namespace britton::detail {

/// One thread's means to use the findings, which it keeps from query to query.
class Methods {
 public:
  Methods(Workspace& room, PresentedGroup& presented) : workspace(room), group(presented) {}

  Workspace& workspace;
  PresentedGroup& group;

  /// The start of a route that this thread has seen, and the best in it.
  struct View {
    std::vector<PresentedGroup::Entry> entries;
    std::size_t noted = 0;
    unsigned facts = 0;
    PresentedGroup::Entry solver;  ///< The first.
    const Finding* decisive = nullptr;
    const Finding* recursive = nullptr;  ///< With forms that may be printed if there are no shortlex ones.
  };
  /// With all that other threads have found by now.
  const View& view(Route route);
  /// Returns false if the route has ended.
  bool extend(Route route);

  Solver& solver_of(const Finding& finding);
  Forms& forms_of(const Finding& finding);
  Magnus& magnus();
  /// Null unless this simplifier soon shows that the group is abelian.
  const Abelianisation* as_abelian(const Finding& finding);
  void forget(Symbol first);

 private:
  std::array<View, 2> views_;
  std::map<const Finding*, std::unique_ptr<Solver>> solvers_;
  std::map<const Finding*, Forms> forms_;
  std::map<const Finding*, std::optional<Abelianisation>> abelian_;
  std::optional<Magnus> magnus_;
};

class Walk {
 public:
  enum class Outcome : std::uint8_t { answered, failed, later };

  /// How a query uses each kind of finding. All but the first may be left out.
  struct Uses {
    std::function<void(Solver&)> by_solver;
    /// After by_solver: whether another method might have given another answer, as with a conjugator.
    std::function<bool()> is_choice{};
    /// Returns whether that has answered it. This and the next may throw Exhausted.
    std::function<bool(const Action&, Effort&)> by_action{};
    std::function<Outcome(const Finding&, Forms&, Effort&)> by_forms{};
    std::function<void(Magnus&, Effort&)> by_magnus{};
    /// Whether by_forms is sure to end on decisive forms. It then gets all the steps that it needs in the
    /// end.
    bool always_ends = false;
  };

  /// `words` are all those of the query, and must outlive the walk.
  Walk(Methods& methods, Route route, WordView words, Uses uses)
      : methods_(&methods), route_(route), words_(words), uses_(std::move(uses)) {}

  /// Returns whether it has an answer. Otherwise the route has ended, or can have none.
  bool run();

  /// Throws why there is none. `failure` says what the rules and quotients did not show.
  [[noreturn]] void give_up(const char* failure = "") const;

  /// For by_action: of one of the query's words.
  Action::Image image(const Action& action, Syllable word, Effort& effort);

  /// A by_forms whose answer is a choice must wait for this. A solver that is found sooner then makes all the
  /// choices, and need not be compared with anything.
  [[nodiscard]] bool may_choose() const { return round_ >= choosing_round; }

 private:
  static constexpr std::uint64_t choosing_round = 3'000'000;

  /// A finding to be tried again, and the steps that were too few.
  struct Waiting {
    const Finding* finding;
    std::uint64_t steps;
  };

  [[nodiscard]] Effort effort_of(std::uint64_t steps) const;
  [[nodiscard]] std::uint64_t patience(const Finding& finding) const;
  void start_round(std::uint64_t measure);
  template <class Ask>
  bool unless_past_a_limit(Ask ask);
  bool try_solver(const Finding& finding);
  bool try_action(const Finding& finding);
  bool try_forms(const Finding& finding, std::uint64_t too_few);
  bool try_magnus(const Finding& finding, std::uint64_t too_few);
  bool try_finding(const Finding& finding, std::uint64_t too_few = 0);
  bool try_waiting();
  bool follow_route();
  void look_ahead();

  Methods* methods_;
  Route route_;
  WordView words_;
  Uses uses_;
  std::uint64_t round_ = 0;
  bool is_last_round_ = false;
  std::uint64_t steps_for_actions_ = 0;  ///< What is left of this round's.
  std::uint64_t spent_ = 0;
  std::vector<Waiting> waiting_;
  std::optional<std::vector<Symbol>> parts_;
  const Finding* failed_solver_ = nullptr;
  std::exception_ptr solver_failure_;
  std::string obstacle_;  ///< Why the last simplifier could not take the word at all.
};

}  // namespace britton::detail
