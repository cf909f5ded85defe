#include "host/query/evaluator.hpp"

#include <fmt/format.h>

#include <numeric>

#include "host/query/byte_stage.hpp"

namespace britton::detail {
namespace {

constexpr std::string_view shortcuts_name = "shortcuts";

QueryError disagreement(std::string_view first, std::string_view second) {
  return QueryError(
      fmt::format("THE ENGINES DISAGREE: '{}' against '{}'. This is a bug; please report the query",
                  excerpt(first), excerpt(second)));
}

/// Turns each difference into an error. Returns how many verdicts have had no second opinion.
std::uint64_t compare(const Job& job, Answers& first, const Answers& second) {
  std::uint64_t unchecked = 0;
  for (std::size_t i = 0; i < first.verdicts.size(); ++i) {
    Triviality& verdict = first.verdicts[i];
    if (verdict == second.verdicts[i] || verdict == Triviality::open) continue;
    if (second.verdicts[i] == Triviality::open) {
      ++unchecked;
      continue;
    }
    first.outcomes[i].fail(
        disagreement(job.verdict_for(verdict).word, job.verdict_for(second.verdicts[i]).word));
    verdict = Triviality::open;
  }
  for (std::size_t i = 0; i < first.lines.size(); ++i) {
    const std::optional<Answer>& ours = first.lines[i].answer;
    const std::optional<Answer>& theirs = second.lines[i].answer;
    if (!ours || !ours->is_decided()) continue;
    const bool has_both = theirs && theirs->is_decided();
    if (has_both && ours->head() != theirs->head()) {
      first.lines[i].fail(disagreement(ours->head(), theirs->head()));
    } else if (!has_both || (first.lines[i].is_by_shortcut && second.lines[i].is_by_shortcut)) {
      ++unchecked;
    }
  }
  return unchecked;
}

}  // namespace

std::uint64_t StageCounts::of(std::string_view stage) const {
  const auto found = std::ranges::find(decided, stage, &decltype(decided)::value_type::first);
  return found == decided.end() ? 0 : found->second;
}

void StageCounts::add(std::string_view stage, std::uint64_t count) {
  const auto found = std::ranges::find(decided, stage, &decltype(decided)::value_type::first);
  (found == decided.end() ? decided.emplace_back(stage, 0) : *found).second += count;
}

StageCounts& StageCounts::operator+=(const StageCounts& other) {
  for (const auto& [stage, count] : other.decided) add(stage, count);
  unchecked += other.unchecked;
  return *this;
}

/// One list of stages, with its desk.
class Evaluator::Opinion {
 public:
  Opinion(const Job& job, Engine engine, Engines& engines)
      : list(make_stages(job, engine, engines)),
        budget(job.budget()),
        desk(*job.group, budget, job.tietze),
        job_(&job) {
    desk.free_other_memory = [this, &engines] {
      if (list.own_tree) list.own_tree->release_memory();
      engines.release_memory();
    };
  }

  void form(const Queries& queries, StageCounts* counts) {
    const std::size_t words = queries.words().size();
    open_.resize(words);
    answers.verdicts.resize(words);
    // Loops that are made for long arrays take a while to start.
    if (words == 1) {
      open_[0] = 0;
      answers.verdicts[0] = Triviality::open;
    } else {
      std::iota(open_.data(), open_.data() + words, 0);
      std::fill_n(answers.verdicts.data(), words, Triviality::open);
    }
    if (!answers.outcomes.empty()) answers.outcomes.clear();
    answers.forms.clear();
    answers.lines.clear();
    answers.lines.resize(queries.lines().size());
    desk.memory = queries.memory;
    desk.use(queries.definitions());
    counted_ = {};
    Passage passage{*job_,   queries,
                    answers, {queries.words(), {open_.data(), words}, {answers.verdicts.data(), words}},
                    desk,    budget};
    for (const std::unique_ptr<Stage>& stage : list.stages) {
      std::size_t decided = 0;
      if (stage->has_work(passage.open_words)) {
        run(*stage, passage);
        decided = drop_decided_words(passage.open_words);
      }
      if (counts != nullptr) count(*counts, stage->name(), decided);
    }
  }

  StageList list;
  Budget budget;
  KeptDesk desk;
  Answers answers;

 private:
  void run(Stage& stage, const Passage& passage) {
    try {
      stage.decide(passage);
    } catch (const std::bad_alloc&) {
      if (&stage == list.stages.back().get()) throw;
      desk.recover_memory();
    }
  }

  /// Returns how many there were.
  std::size_t drop_decided_words(OpenWords& open) {
    std::uint32_t* const places = open_.data();
    const Triviality* const verdicts = answers.verdicts.data();
    const std::size_t before = open.size();
    std::size_t kept = 0;
    for (std::size_t i = 0; i < before; ++i) {
      places[kept] = places[i];
      kept += verdicts[places[kept]] == Triviality::open ? 1 : 0;
    }
    open.places = open.places.first(kept);
    return before - kept;
  }

  void count(StageCounts& counts, std::string_view stage, std::size_t words) {
    LineCounts now;
    const auto note = [&](const Outcome& outcome) {
      if (outcome.answer && outcome.answer->is_decided())
        ++(outcome.is_by_shortcut ? now.by_shortcuts : now.by_stages);
    };
    for (const Outcome& outcome : answers.lines) note(outcome);
    for (const auto& [word, outcome] : answers.outcomes) note(outcome);
    counts.add(stage, words + now.by_stages - counted_.by_stages);
    if (now.by_shortcuts > counted_.by_shortcuts)
      counts.add(shortcuts_name, now.by_shortcuts - counted_.by_shortcuts);
    counted_ = now;
  }

  struct LineCounts {
    std::uint64_t by_stages = 0;
    std::uint64_t by_shortcuts = 0;
  };

  const Job* job_;
  PlainArray<std::uint32_t> open_;
  LineCounts counted_;
};

Evaluator::Evaluator(const Job& job, Engines& engines)
    : job_(&job), first_(std::make_unique<Opinion>(job, job.engine, engines)) {
  if (job.cross_check)
    second_ = std::make_unique<Opinion>(job, is_tree(job.engine) ? Engine::sequential : Engine::tbb, engines);
}

Evaluator::~Evaluator() = default;

std::optional<LineVerdicts> Evaluator::decide_bytes(PlainArray<char>& text, const Queries& queries) {
  DevicePool* const devices = first_->list.for_bytes;
  return devices != nullptr ? detail::decide_bytes(*job_, *devices, text, queries, first_->budget)
                            : std::nullopt;
}

Answers& Evaluator::evaluate(const Queries& queries, StageCounts* counts) {
  first_->form(queries, counts);
  for (const Queries::Decided& lines : queries.decided()) {
    if (counts != nullptr) counts->add(device_stage, lines.verdicts.size());
  }
  if (!second_) return first_->answers;
  second_->form(queries, nullptr);
  const std::uint64_t unchecked = compare(*job_, first_->answers, second_->answers);
  if (counts != nullptr) counts->unchecked += unchecked;
  return first_->answers;
}

void Evaluator::renew_budget() {
  for (Opinion* opinion : {first_.get(), second_.get()}) {
    if (opinion != nullptr) opinion->desk.set_budget(opinion->budget = job_->budget());
  }
}

bool Evaluator::is_light() const { return first_->desk.is_light() && !second_ && !is_tree(job_->engine); }

TreeCounts Evaluator::tree_counts() const {
  return first_->list.own_tree ? first_->list.own_tree->counts() : TreeCounts{};
}

}  // namespace britton::detail
