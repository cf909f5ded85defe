#include "host/search/presented/walk.hpp"

#include <fmt/format.h>

namespace britton::detail {
namespace {

bool serves(const Finding& finding, Route route) {
  return route == Route::elements || finding.strength == Finding::Strength::shortlex;
}

}  // namespace

const Methods::View& Methods::view(Route route) {
  View& own = views_[static_cast<std::size_t>(route)];
  group.catch_up(route, own.entries);
  for (; own.noted < own.entries.size(); ++own.noted) {
    const Finding* finding = own.entries[own.noted].finding;
    if (finding == nullptr) continue;
    own.facts |= finding->facts;
    if (finding->strength == Finding::Strength::printed) own.recursive = finding;
    if (!serves(*finding, route)) continue;
    if (finding->solving() != nullptr && own.solver.finding == nullptr) own.solver = own.entries[own.noted];
    if (finding->simplifying() != nullptr &&
        finding->rank > (own.decisive != nullptr ? own.decisive->rank : 0))
      own.decisive = finding;
  }
  return own;
}

bool Methods::extend(Route route) {
  const bool is_longer =
      group.extend(route, views_[static_cast<std::size_t>(route)].entries, workspace.budget);
  view(route);
  return is_longer;
}

Solver& Methods::solver_of(const Finding& finding) {
  if (const auto known = solvers_.find(&finding); known != solvers_.end()) return *known->second;
  const auto allowance = [this] {
    const SearchOptions& options = group.options();
    Effort effort = effort_on(workspace.budget, options.steps / 4, options.states);
    if (options.seconds) effort.deadline = deadline_in(*options.seconds);
    return effort;
  };
  return *solvers_.emplace(&finding, (*finding.solving())(workspace, allowance)).first->second;
}

Forms& Methods::forms_of(const Finding& finding) {
  if (const auto known = forms_.find(&finding); known != forms_.end()) return known->second;
  Forms& forms = forms_.try_emplace(&finding, workspace, *finding.lettering, finding.simplifying()->make())
                     .first->second;
  forms.doubles_from = 1000 + written_length(group.subject().presentation.relators);
  return forms;
}

Magnus& Methods::magnus() {
  if (!magnus_) magnus_.emplace(workspace, group.subject().presentation.relators.at(0));
  return *magnus_;
}

const Abelianisation* Methods::as_abelian(const Finding& finding) {
  if (!abelian_.contains(&finding)) {
    const Presentation& presentation = group.subject().presentation;
    Effort brief = effort_on(workspace.budget, 20'000'000, 0);
    std::optional<Abelianisation> found;
    try {
      if (is_seen_to_be_abelian(forms_of(finding), brief))
        found.emplace(presentation.alphabet.rank(), presentation.relators, brief);
    } catch (const Exhausted&) {
    }
    abelian_.emplace(&finding, std::move(found));
  }
  const std::optional<Abelianisation>& known = abelian_.at(&finding);
  return known ? &*known : nullptr;
}

void Methods::forget(Symbol first) {
  for (auto& entry : solvers_) entry.second->forget(first);
  for (auto& entry : forms_) entry.second.forget(first);
}

Effort Walk::effort_of(std::uint64_t steps) const {
  return effort_on(methods_->workspace.budget, steps, methods_->group.options().states);
}

/// Enough for a few passes over the query, and beyond that in proportion to the searches.
std::uint64_t Walk::patience(const Finding& finding) const {
  const bool is_sure = uses_.always_ends && finding.strength > Finding::Strength::partial;
  if (is_sure && is_last_round_) return ~std::uint64_t{0};
  return 128 * methods_->workspace.program.size() +
         (is_sure || finding.is_one_relator() ? 2 * round_ : round_ / 2);
}

void Walk::start_round(std::uint64_t measure) {
  round_ = measure;
  steps_for_actions_ = 256 * methods_->workspace.program.size() + round_;
}

Action::Image Walk::image(const Action& action, Syllable word, Effort& effort) {
  if (!parts_) {
    parts_.emplace();
    for (const SignedSymbol& part : signed_parts(methods_->workspace.program, words_)) {
      if (parts_->empty() || parts_->back() != part.first) parts_->push_back(part.first);
    }
  }
  const auto end = std::ranges::upper_bound(*parts_, word.symbol);
  return action.image(methods_->workspace, word, {parts_->begin(), end}, effort);
}

/// A query that is past the limits of a complete method may still have a proof of its own.
template <class Ask>
bool Walk::unless_past_a_limit(Ask ask) {
  try {
    ask();
    return true;
  } catch (const TimeLimit&) {
    throw;
  } catch (const Undecided&) {
    solver_failure_ = std::current_exception();
  } catch (const QueryError&) {
    solver_failure_ = std::current_exception();
  }
  return false;
}

bool Walk::try_solver(const Finding& finding) {
  if (&finding == failed_solver_) return false;
  if (unless_past_a_limit([&] { uses_.by_solver(methods_->solver_of(finding)); })) return true;
  failed_solver_ = &finding;
  return false;
}

bool Walk::try_magnus(const Finding& finding, std::uint64_t too_few) {
  const std::uint64_t steps =
      is_last_round_ ? std::max(methods_->group.options().steps / 4, patience(finding)) : patience(finding);
  if (steps / 4 < too_few && !is_last_round_) {
    waiting_.push_back({&finding, too_few});
    return false;
  }
  Effort effort = effort_of(steps);
  bool is_answered = false;
  try {
    is_answered = unless_past_a_limit([&] { uses_.by_magnus(methods_->magnus(), effort); });
  } catch (const Exhausted&) {
    waiting_.push_back({&finding, steps});
  }
  spent_ += effort.spent();
  return is_answered;
}

bool Walk::try_action(const Finding& finding) {
  Effort effort = effort_of(steps_for_actions_);
  bool is_answered = false;
  try {
    if (steps_for_actions_ == 0) {
      waiting_.push_back({&finding, 0});
    } else {
      is_answered = uses_.by_action(*finding.action(), effort);
    }
  } catch (const TooLarge&) {
  } catch (const Exhausted&) {
    waiting_.push_back({&finding, 0});
  }
  steps_for_actions_ = effort.steps_left();
  spent_ += effort.spent();
  return is_answered;
}

bool Walk::try_forms(const Finding& finding, std::uint64_t too_few) {
  const std::uint64_t steps = patience(finding);
  if (steps / 4 < too_few && !is_last_round_) {
    waiting_.push_back({&finding, too_few});
    return false;
  }
  // Later rules have mostly taken over from earlier ones.
  if (finding.strength == Finding::Strength::partial) {
    std::erase_if(waiting_, [](const Waiting& other) {
      return other.finding->simplifying() != nullptr && other.finding->strength == Finding::Strength::partial;
    });
  }
  Effort effort = effort_of(steps);
  Outcome outcome = Outcome::failed;
  try {
    outcome = uses_.by_forms(finding, methods_->forms_of(finding), effort);
    if (outcome == Outcome::later) waiting_.push_back({&finding, 0});
  } catch (const TooLarge& reason) {
    obstacle_ = reason.what();
  } catch (const Exhausted&) {
    waiting_.push_back({&finding, steps});
  }
  spent_ += effort.spent();
  return outcome == Outcome::answered;
}

bool Walk::try_finding(const Finding& finding, std::uint64_t too_few) {
  if (finding.action() != nullptr) return uses_.by_action && try_action(finding);
  if (!serves(finding, route_)) return false;
  if (finding.solving() != nullptr) return try_solver(finding);
  if (finding.is_one_relator()) return uses_.by_magnus && try_magnus(finding, too_few);
  return finding.simplifying() != nullptr && uses_.by_forms && try_forms(finding, too_few);
}

bool Walk::try_waiting() {
  const std::vector<Waiting> again = std::exchange(waiting_, {});
  return std::ranges::any_of(again,
                             [this](const Waiting& next) { return try_finding(*next.finding, next.steps); });
}

bool Walk::follow_route() {
  const Methods::View& view = methods_->view(route_);
  start_round(measure(0));
  for (std::size_t i = 0; i < view.entries.size() || methods_->extend(route_); ++i) {
    const auto [finding, steps] = view.entries[i];
    if (finding == nullptr) start_round(steps);
    if (finding == nullptr ? try_waiting() : try_finding(*finding)) return true;
    if (finding != nullptr && !uses_.by_forms && (finding->facts & Finding::not_hyperbolic) != 0)
      return false;
  }
  is_last_round_ = true;
  start_round(std::max(methods_->group.options().steps / 16, choosing_round));
  return try_waiting();
}

/// An automatic structure is the quickest method on long words, and the end of a route spares them second
/// tries.
void Walk::look_ahead() {
  constexpr std::uint64_t long_query = 10'000;
  const std::uint64_t size = methods_->workspace.program.size();
  const Methods::View& view = methods_->view(route_);
  const std::uint64_t rounds =
      size < long_query ? 0 : std::min<std::uint64_t>(16 * size, 2'000'000) + size / 4;
  while (rounds > 0 && view.solver.finding == nullptr &&
         (view.entries.empty() || view.entries.back().steps < rounds) && methods_->extend(route_)) {
  }
}

bool Walk::run() {
  look_ahead();
  const Methods::View& view = methods_->view(route_);
  const bool has_decisive = view.decisive != nullptr && uses_.always_ends;
  bool is_answered = false;
  if (view.solver.finding != nullptr) {
    const Symbol first = methods_->workspace.program.end();
    if (try_solver(*view.solver.finding) &&
        (!uses_.is_choice || !uses_.is_choice() || view.solver.steps < choosing_round))
      return true;
    // The route must see the program as it would be without this try.
    methods_->forget(first);
    methods_->workspace.program.truncate(first);
  } else if (has_decisive) {
    is_last_round_ = methods_->group.has_ended(route_);
    start_round(measure(0));
    is_answered = try_finding(*view.decisive);
    is_last_round_ = false;
    waiting_.clear();
  }
  is_answered = is_answered || follow_route();
  methods_->workspace.budget.count(spent_);
  // A better method has less to save where there is a decisive one, and nothing if that is a structure.
  const bool is_quick = view.solver.finding != nullptr ||
                        (has_decisive && (view.facts & (Finding::structure | Finding::other_structure)) != 0);
  if (!is_quick && methods_->group.is_worth_extending(route_, has_decisive ? spent_ / 4 : 2 * spent_))
    methods_->extend(route_);
  return is_answered;
}

void Walk::give_up(const char* failure) const {
  if (solver_failure_) std::rethrow_exception(solver_failure_);
  const PresentedGroup& group = methods_->group;
  const unsigned facts = methods_->view(route_).facts;
  if (uses_.by_magnus && (facts & Finding::one_relator) != 0)
    throw Undecided("Magnus's method took all its steps (--max-search)");
  if ((facts & Finding::structure) != 0)
    throw QueryError(obstacle_.empty() ? group.why_no_solver() : obstacle_);
  if (route_ == Route::forms) {
    if ((facts & Finding::has_shortlex) != 0) throw QueryError(obstacle_);
    throw Undecided(group.why_incomplete(route_));
  }
  if (!uses_.by_forms) throw Undecided(group.why_no_solver());
  const std::string cause = obstacle_.empty() ? failure : obstacle_;
  if ((facts & Finding::decided) != 0) throw Undecided(fmt::format("{}; {}", cause, group.why_no_solver()));
  throw Undecided(
      fmt::format("{}, and no complete method was found: {}", cause, group.why_incomplete(route_)));
}

}  // namespace britton::detail
