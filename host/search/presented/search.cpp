#include "host/search/presented/search.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <filesystem>

#include "host/automata/structure_file.hpp"
#include "host/io/decoding.hpp"
#include "host/io/files.hpp"

namespace britton::detail {
namespace {

constexpr const char* no_structure = "no shortlex automatic structure was proved for this presentation";

constexpr std::size_t index_of(Route route) { return static_cast<std::size_t>(route); }

}  // namespace

PresentedGroup::PresentedGroup(Presentation presentation, SearchOptions options)
    : subject_(std::move(presentation)), options_(std::move(options)) {
  Budget({}, {}, options_.stop).require_running();
  if (!options_.structure_file.empty()) use_structure_file();
  options_.stop = nullptr;
}

void PresentedGroup::use_structure_file() {
  if (!subject_.spelt) throw UsageError(subject_.too_large);
  const std::string& path = options_.structure_file;
  if (std::error_code ignored; std::filesystem::exists(path, ignored)) {
    std::tie(subject_.stored, subject_.differences) =
        parse_structure(read_text_file(path, std::size_t{1} << 32), *subject_.spelt, path);
    return;
  }
  Budget budget({}, {}, options_.stop);
  exclusively(budget, [&] {
    finish(by_structure, budget);
    if (subject_.structure) finish(by_bigons, budget);
  });
  if (!subject_.structure)
    throw UsageError(fmt::format("{}: {}", no_structure, streams_[by_structure].failure));
  replace_file(path, format_structure(subject_.structure->structure, subject_.differences, *subject_.spelt));
  // The routes are then those of a run that reads the file.
  subject_.stored = subject_.structure->structure;
  std::vector<std::vector<const Finding*>>& levels = streams_[by_structure].levels;
  levels = {levels.back()};
}

template <class Work>
void PresentedGroup::exclusively(Budget& budget, Work work, const std::function<bool()>& is_needed) {
  budget.off_the_clock([&] {
    std::unique_lock lock(mutex_);
    const auto is_over = [&] { return is_needed && !is_needed(); };
    while (!idle_.wait_for(lock, std::chrono::milliseconds(20), [&] { return !is_busy_ || is_over(); }))
      budget.require_running();
    if (is_over()) return;
    is_busy_ = true;
    lock.unlock();
    const auto release = [&] {
      if (std::exchange(has_shown_progress_, false)) options_.progress("");
      lock.lock();
      is_busy_ = false;
      idle_.notify_all();
    };
    try {
      work();
    } catch (...) {
      release();
      throw;
    }
    release();
  });
}

void PresentedGroup::run_level(Searched search, const Budget& budget) {
  Stream& stream = streams_[search];
  const SearchPlan& plan = plan_of(search);
  const std::uint64_t allowed = options_.steps / 100 * plan.percent + options_.steps % 100;
  const Effort::Clock::time_point start = Effort::Clock::now();
  const auto drop = [&] {
    searched_ += Effort::Clock::now() - start;
    stream.report = {};
    stream.go_on = {};
    stream.effort.reset();
    stream.level = 0;
  };
  bool has_ended = true;
  bool is_out_of_time = false;
  std::string failure;
  try {
    Effort& effort = stream.effort ? *stream.effort : stream.effort.emplace(allowed, options_.states);
    if (options_.seconds) effort.deadline = deadline_in(*options_.seconds - searched_.count());
    effort.tick = [&] {
      budget.require_running();
      if (!options_.progress) return;
      has_shown_progress_ = true;
      options_.progress(fmt::format(
          "{}{}{}; {}% of its steps used", plan.name, stream.report.describe ? ": " : "",
          stream.report.describe ? stream.report.describe() : "", effort.spent() / (allowed / 100 + 1)));
    };
    try {
      budget.require_running();
      if (effort.deadline && start > *effort.deadline && !(search == by_structure && subject_.stored))
        throw OutOfTime();
      // After an interruption the search starts again, and what it finds on its way back is not news.
      if (stream.level == 0) stream.go_on = plan.start(subject_, effort, stream.report);
      for (has_ended = !stream.go_on; !has_ended && stream.level <= stream.levels.size(); ++stream.level) {
        if (stream.level > 0) stream.report.findings.clear();
        has_ended = !stream.go_on(measure(stream.level));
      }
    } catch (const Exhausted& limit) {
      has_ended = true;
      is_out_of_time = dynamic_cast<const OutOfTime*>(&limit) != nullptr;
      failure = stream.report.unproved.empty()
                    ? limit.what()
                    : fmt::format("{} before {}", stream.report.unproved, limit.what());
    }
    std::vector<const Finding*> found;
    const std::lock_guard lock(mutex_);
    for (Finding& finding : stream.report.findings)
      found.push_back(&findings_.emplace_back(std::move(finding)));
    stream.report.findings.clear();
    stream.levels.push_back(std::move(found));
    stream.has_ended = has_ended;
    stream.is_out_of_time = is_out_of_time;
    stream.failure = std::move(failure);
  } catch (...) {
    drop();
    throw;
  }
  if (has_ended) return drop();
  searched_ += Effort::Clock::now() - start;
}

void PresentedGroup::finish(Searched search, const Budget& budget) {
  while (!streams_[search].has_ended) run_level(search, budget);
}

bool PresentedGroup::has_more(Route route, Searched search) const {
  const Progress& progress = routes_[index_of(route)];
  return pace_of(search, route, progress.facts, subject_) &&
         (!streams_[search].has_ended || progress.levels[search] < streams_[search].levels.size());
}

/// Takes one level from the search whose turn it is, or moves on to the next search or round.
void PresentedGroup::take_turn(Route route, const Budget& budget) {
  Progress& progress = routes_[index_of(route)];
  const std::uint64_t steps = measure(progress.round);
  if (progress.turn == search_count) {
    bool goes_on = false;
    for (std::uint8_t search = 0; search < search_count; ++search)
      goes_on = goes_on || has_more(route, Searched{search});
    const std::lock_guard lock(mutex_);
    if (goes_on) progress.entries.push_back({nullptr, measure(progress.round + 1)});
    progress.round_steps = measure(++progress.round);
    progress.turn = 0;
    progress.size = progress.entries.size();
    progress.has_ended = !goes_on;
    if (!goes_on) progress.is_settled = true;
    return;
  }
  const auto search = static_cast<Searched>(progress.turn);
  std::size_t& level = progress.levels[search];
  if (!has_more(route, search) ||
      static_cast<double>(measure(level)) >
          pace_of(search, route, progress.facts, subject_)->steps(static_cast<double>(steps))) {
    ++progress.turn;
    return;
  }
  if (level == streams_[search].levels.size()) run_level(search, budget);
  const std::vector<const Finding*>& found = streams_[search].levels[level];
  const std::lock_guard lock(mutex_);
  progress.entries.reserve(progress.entries.size() + found.size());
  for (const Finding* finding : found) {
    progress.entries.push_back({finding, steps});
    progress.facts |= finding->facts;
  }
  if ((progress.facts & (route == Route::forms ? Finding::has_shortlex : Finding::decided)) != 0)
    progress.is_settled = true;
  ++level;
  progress.size = progress.entries.size();
}

void PresentedGroup::catch_up(Route route, std::vector<Entry>& known) const {
  const Progress& progress = routes_[index_of(route)];
  if (progress.size == known.size()) return;
  const std::lock_guard lock(mutex_);
  known.insert(known.end(), progress.entries.begin() + std::ssize(known), progress.entries.end());
}

bool PresentedGroup::extend(Route route, std::vector<Entry>& known, Budget& budget) {
  const Progress& progress = routes_[index_of(route)];
  const std::size_t before = known.size();
  const auto is_waiting = [&] { return progress.size == before && !progress.has_ended; };
  const auto search = [&] {
    while (is_waiting()) take_turn(route, budget);
  };
  if (is_waiting()) exclusively(budget, search, is_waiting);
  catch_up(route, known);
  return known.size() > before;
}

bool PresentedGroup::is_worth_extending(Route route, std::uint64_t steps) {
  Progress& progress = routes_[index_of(route)];
  return !progress.has_ended && (progress.query_steps += steps) > 8 * progress.round_steps + measure(0);
}

bool PresentedGroup::has_ended(Route route) const { return routes_[index_of(route)].has_ended; }

bool PresentedGroup::is_settled(Route route) const { return routes_[index_of(route)].is_settled; }

bool PresentedGroup::has_no_shortlex_structure() const {
  const std::lock_guard lock(mutex_);
  return (routes_[index_of(Route::forms)].facts & Finding::not_automatic) != 0 ||
         std::ranges::none_of(streams_, &Stream::is_out_of_time);
}

std::string PresentedGroup::why_incomplete(Route route) const {
  if (!subject_.spelt) return subject_.too_large;
  const std::lock_guard lock(mutex_);
  if (route == Route::forms) {
    const bool is_impossible = (routes_[index_of(route)].facts & Finding::not_automatic) != 0;
    return fmt::format("{}: {}", no_structure,
                       is_impossible ? "the group is nilpotent and not virtually abelian, so it has none"
                                     : streams_[by_structure].failure);
  }
  if (std::ranges::any_of(streams_, &Stream::is_out_of_time)) return OutOfTime().what();
  std::vector<std::string> failures;
  for (const Searched search : {by_shortlex_rules, by_cosets, by_structure, by_other_structure}) {
    if (!streams_[search].failure.empty())
      failures.push_back(fmt::format("{}: {}", plan_of(search).name, streams_[search].failure));
  }
  return fmt::format("{}", fmt::join(failures, "; "));
}

std::string PresentedGroup::limit_met() const {
  if (!subject_.spelt) return subject_.too_large;
  const std::lock_guard lock(mutex_);
  if (std::ranges::any_of(streams_, &Stream::is_out_of_time)) return OutOfTime().what();
  const bool is_cramped = std::ranges::any_of(
      streams_, [](const Stream& stream) { return stream.failure.ends_with("(--max-states)"); });
  return is_cramped ? "the searches took all their steps or states (--max-search, --max-states)"
                    : "the searches took all their steps (--max-search)";
}

std::string PresentedGroup::why_not_hyperbolic() const {
  const std::lock_guard lock(mutex_);
  const auto refutation = std::ranges::find_if(
      findings_, [](const Finding& finding) { return (finding.facts & Finding::not_hyperbolic) != 0; });
  if (refutation != findings_.end()) return "not proved hyperbolic: " + refutation->hyperbolicity;
  for (const Searched search : {by_bigons, by_other_bigons}) {
    if (!streams_[search].failure.empty()) return "not proved hyperbolic: " + streams_[search].failure;
  }
  const std::string& cause = subject_.spelt ? streams_[by_structure].failure : subject_.too_large;
  return fmt::format("not proved hyperbolic: no automatic structure was found{}",
                     cause.empty() ? " in a short search" : ", as " + cause);
}

std::string PresentedGroup::why_no_solver() const {
  std::unique_lock lock(mutex_);
  if (std::ranges::any_of(
          findings_, [](const Finding& finding) { return (finding.facts & Finding::hyperbolic) != 0; })) {
    const std::string& cause =
        streams_[streams_[by_bigons].failure.empty() ? by_structure : by_bigons].failure;
    return "the group is hyperbolic, but this needs its automata: " +
           (subject_.spelt ? cause : subject_.too_large);
  }
  lock.unlock();
  return "this needs a hyperbolic group, and the group is " + why_not_hyperbolic();
}

std::string PresentedGroup::hyperbolicity(Budget& budget) {
  const Finding* proof = nullptr;
  exclusively(budget, [&] {
    const auto has = [this](unsigned facts) {
      return std::ranges::any_of(findings_,
                                 [=](const Finding& finding) { return (finding.facts & facts) != 0; });
    };
    constexpr unsigned settled = Finding::finite | Finding::compressed | Finding::not_hyperbolic;
    if (!has(settled | Finding::hyperbolic)) finish(by_refuting_relator, budget);
    if (subject_.structure && !has(settled)) finish(by_bigons, budget);
    if (subject_.other_structure && !has(settled)) finish(by_other_bigons, budget);
    for (const Finding& finding : findings_) {
      if ((finding.facts & Finding::hyperbolic) != 0 && (proof == nullptr || finding.solving() != nullptr))
        proof = &finding;
    }
  });
  return proof != nullptr ? proof->hyperbolicity : why_not_hyperbolic();
}

}  // namespace britton::detail
