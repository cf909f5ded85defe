#include "host/counting/series.hpp"

#include <fmt/format.h>

#include "host/base/threads.hpp"
#include "host/counting/ball.hpp"
#include "host/counting/walks.hpp"
#include "host/search/presented/presented.hpp"

namespace britton::detail {
namespace {

/// The ball around the identity, which reports on itself.
class WatchedBall {
 public:
  WatchedBall(const GroupSpec& group, const CountingTerms& terms, bool keeps_all)
      : terms_(&terms),
        ball(with_forms(group), multipliers, "",
             {.is_parallel = true, .keeps_all = keeps_all, .progress = [this](double done) {
                report(done);
              }}) {}

  /// Before the work for a row. The caller needs so many bytes for each element, besides the ball's.
  void look_ahead(std::uint64_t length, bool grows, double more_bytes) {
    const std::vector<std::uint64_t>& sizes = ball.sizes();
    const auto last = static_cast<double>(sizes.back());
    const double ratio =
        sizes.size() > 1 && last > 0 ? last / static_cast<double>(sizes[sizes.size() - 2]) : 1;
    const auto held = static_cast<double>(ball.held());
    const double elements = held + (grows ? last * ratio : 0);
    const double each = static_cast<double>(ball.bytes()) / std::max(held, 1.0) + more_bytes;
    // --max-memory also counts the program, its own reserve, and the room that a growing array has not used.
    constexpr double program = 20 << 20;
    constexpr double slack = 1.5;
    outlook_ = {length, 0, elements, program + slack * elements * each};
    terms_->budget.require_running();
    report(0);
  }

 private:
  static const GroupSpec& with_forms(const GroupSpec& group) {
    if (!group.has(Ability::forms))
      throw UsageError(fmt::format("{} has no unique forms, so its elements cannot be counted", group.name));
    return group;
  }

  void report(double done) {
    outlook_.done = done;
    if (terms_->progress) terms_->progress(outlook_);
  }

  const CountingTerms* terms_;
  Outlook outlook_;

 public:
  Shelf<Multiplier> multipliers;
  Ball ball;
};

/// The length of the last row, unless the group ends before it.
std::uint64_t last_length(const GroupSpec& group, std::optional<std::uint64_t> radius, const Budget& budget) {
  if (radius) return *radius;
  Workspace workspace(group.alphabet.rank(), group.base, budget);
  if (!group.make_solver || !group.make_solver(workspace)->is_finite())
    throw UsageError("give a radius, since the group is not known to be finite");
  return ~std::uint64_t{0};
}

/// The words of one length after another, in a deterministic automaton.
class WordCounter {
 public:
  explicit WordCounter(const Automaton& words) : words_(&words), ending_(words.size()) { ending_[0] = 1; }

  /// For lengths that do not fall.
  mpz_class count(std::uint64_t length) {
    for (; length_ < length; ++length_) {
      const std::vector<mpz_class> shorter = std::exchange(ending_, std::vector<mpz_class>(words_->size()));
      for (std::uint32_t state = 0; state < words_->size(); ++state) {
        for (const Arrow& arrow : words_->from(state)) ending_[arrow.target] += shorter[state];
      }
    }
    mpz_class total;
    for (std::uint32_t state = 0; state < words_->size(); ++state)
      total += words_->tags[state] != 0 ? ending_[state] : 0;
    return total;
  }

 private:
  const Automaton* words_;
  std::vector<mpz_class> ending_;  ///< By state.
  std::uint64_t length_ = 0;
};

}  // namespace

void count_elements(const GroupSpec& group, std::optional<std::uint64_t> radius, const CountingTerms& terms,
                    const std::function<void(std::uint64_t, const mpz_class&)>& visit) {
  WatchedBall watched(group, terms, false);
  const std::uint64_t last = last_length(group, radius, terms.budget);
  Ball& ball = watched.ball;
  Budget budget = terms.budget;
  std::optional<WordCounter> counter;
  on_threads(terms.threads, [&] {
    visit(0, 1);
    for (std::uint64_t length = 1; length <= last; ++length) {
      budget.require_running();
      // The search for an automaton gets about as much time as the next sphere would take.
      const std::uint64_t steps = 200'000 + 20 * ball.sizes().back() * group.alphabet.generator_count();
      const Automaton* words =
          counter || !group.presented ? nullptr : shortlex_words(*group.presented, steps, budget);
      if (words != nullptr) counter.emplace(*words);
      if (!counter) {
        watched.look_ahead(length, true, 0);
        ball.grow(budget);
      }
      const mpz_class elements = counter ? counter->count(length) : mpz_class(ball.sizes().back());
      if (elements == 0 && !radius) return;
      visit(length, elements);
    }
  });
}

void list_elements(const GroupSpec& group, std::optional<std::uint64_t> radius, const CountingTerms& terms,
                   const std::function<void(std::uint64_t, std::string_view)>& visit) {
  WatchedBall watched(group, terms, false);
  const std::uint64_t last = last_length(group, radius, terms.budget);
  Ball& ball = watched.ball;
  Multiplier printer(group);
  printer.set_budget(terms.budget);
  on_threads(terms.threads, [&] {
    for (; ball.sizes().back() > 0; ball.grow(terms.budget)) {
      ball.for_each_on_rim([&](std::string_view key) { visit(ball.radius(), printer.text(key)); });
      if (ball.radius() == last) return;
      watched.look_ahead(ball.radius() + 1, true, 0);
    }
  });
}

// A trivial word is a walk to some element, and the reverse of another walk to it. So those of length 2n and
// 2n + 1 come from the walks of lengths n and n + 1 that end in the ball of radius n.
void count_trivial_words(
    const GroupSpec& group, std::uint64_t longest, const CountingTerms& terms,
    const std::function<void(std::uint64_t, const mpz_class&, const mpz_class&)>& visit) {
  WatchedBall watched(group, terms, true);
  const std::size_t letters = 2 * group.alphabet.generator_count();
  ReducedWords reduced(letters);
  std::uint64_t length = 0;
  const auto add_row = [&](const mpz_class& words) { visit(length++, words, reduced.next(words)); };
  PlainArray<std::uint32_t> edges;
  Walks walks;
  on_threads(terms.threads, [&] {
    for (add_row(1); length <= longest;) {
      const bool is_last = length == longest;
      // Only about one element in `letters` has its edges listed before the last step.
      watched.look_ahead(length, !is_last,
                         (is_last ? 4.0 * static_cast<double>(letters) : 8) + walks.bytes_each());
      is_last ? watched.ball.trace_rim(terms.budget, edges) : void(watched.ball.grow(terms.budget, &edges));
      Walks longer = walks.extended({edges.data(), edges.size()}, letters, watched.ball.held());
      add_row(walks.meetings(longer));
      walks = std::move(longer);
      if (!is_last) add_row(walks.meetings(walks));
    }
  });
}

}  // namespace britton::detail
