#include "host/automata/generator_search.hpp"

namespace britton::detail {
namespace {

// Of six settings, these alone proved all of 18 manifolds from the census within the default steps.
constexpr std::size_t sampled_rules = 600;
constexpr std::size_t subwords_a_presentation = 5;
constexpr std::size_t most_presentations = 60;

}  // namespace

GeneratorSearch::GeneratorSearch(const LetterPresentation& given, Effort& effort) : effort_(&effort) {
  Respelling start(given);
  seen_.insert(start.meanings);
  open_.emplace(0, std::move(start));
}

std::optional<std::size_t> GeneratorSearch::difficulty(const LetterPresentation& presentation) {
  constexpr std::uint64_t most_steps = 8'000'000;
  std::optional<std::size_t> result;
  effort_->within(most_steps, [&] {
    Rewriting rewriting(presentation, {}, *effort_);
    while (rewriting.rules()->list().size() < sampled_rules && rewriting.go_on()) {
    }
    Differences differences(presentation.inverses, rewriting.reducer());
    const std::vector<Equation>& rules = rewriting.rules()->list();
    for (std::size_t i = 0; i < std::min(sampled_rules, rules.size()); ++i)
      differences.add(rules[i].left, rules[i].right);
    result = std::size_t{differences.size()} * presentation.inverses.size();
  });
  return result;
}

/// Rates one presentation, or lists the neighbours of the best that is open.
void GeneratorSearch::explore() {
  if (unrated_.empty()) {
    const Respelling from = std::move(open_.extract(open_.begin()).mapped());
    unrated_ = with_a_subword_named(from, subwords_a_presentation, *effort_);
    for (Respelling& fewer : with_one_generator_fewer(from, *effort_)) unrated_.push_back(std::move(fewer));
    std::ranges::reverse(unrated_);
    return;
  }
  Respelling next = std::move(unrated_.back());
  unrated_.pop_back();
  std::vector<Letters> meanings = next.meanings;
  std::ranges::sort(meanings);
  if (!seen_.insert(std::move(meanings)).second) return;
  const std::optional<std::size_t> expected = difficulty(next.presentation);
  if (!expected) return;
  if (*expected < least_difficulty_) {
    least_difficulty_ = *expected;
    search_.reset();
    best_ = next;
  }
  open_.emplace(*expected, std::move(next));
}

bool GeneratorSearch::is_exploring() const {
  return seen_.size() <= most_presentations && !(open_.empty() && unrated_.empty());
}

std::optional<Structure> GeneratorSearch::go_on(std::uint64_t steps) {
  // While there is more to explore, a search on the best so far gets the last quarter of the steps.
  const std::uint64_t left = steps - std::min(steps, effort_->spent());
  while (is_exploring() && effort_->spent() < steps - left / 4 && !(search_ && search_->is_checking_axioms()))
    explore();
  if (!best_ || effort_->spent() >= steps) return std::nullopt;
  if (!search_) search_ = std::make_unique<StructureSearch>(best_->presentation, *effort_);
  return search_->go_on(steps);
}

}  // namespace britton::detail
