#include "host/automata/structure.hpp"

#include <fmt/core.h>

#include <set>

#include "host/automata/differences.hpp"
#include "host/automata/rewriting.hpp"

namespace britton::detail {
namespace {

/// The multipliers then give an action of the group on the accepted words, so no two of those are equal.
bool satisfies_axioms(const Structure& structure, const LetterPresentation& presentation, Effort& effort) {
  const Inverses& inverses = structure.inverses;
  WordMultipliers multipliers(structure.words, [&](Letter x) {
    return restricted(structure.multipliers, structure.tags[x], effort);
  });
  for (Letter x = 0; x < inverses.size(); ++x) {
    if (multipliers.of({x, inverses(x)}, effort) != structure.words) return false;
  }
  return std::ranges::all_of(presentation.relators, [&](const Letters& relator) {
    const std::size_t half = (relator.size() + 1) / 2;
    return multipliers.of(relator.substr(0, half), effort) ==
           multipliers.of(inverses(relator.substr(half)), effort);
  });
}

class Search {
 public:
  Search(const LetterPresentation& presentation, Effort& effort, const Stage& stage)
      : presentation_(&presentation),
        effort_(&effort),
        stage_(&stage),
        rewriting_(presentation.inverses, effort) {}

  Structure run() {
    try {
      for (const Letters& relator : presentation_->relators) rewriting_.add({relator, {}});
      std::set<Letters> before;
      for (std::size_t made = 0, not_before = 0;;) {
        const std::size_t more = 8 + made / 4;
        const bool complete = !rewriting_.go_on(more);
        made += more;
        const Differences differences = collect();
        const std::set<Letters> now(differences.words().begin(), differences.words().end());
        report("the word differences did not stop growing",
               fmt::format("{} rules, {} word differences", made, now.size()));
        if (complete || (made >= not_before && std::ranges::includes(before, now))) {
          if (std::optional<Structure> structure = attempt(complete)) return *std::move(structure);
          not_before = made + made / 2;
        }
        before = now;
      }
    } catch (const Exhausted& limit) {
      throw Exhausted(fmt::format("{} before {}", unproved_, limit.what()));
    }
  }

 private:
  struct Product {
    Letters u;
    Letter x;
    Letters v;
  };

  void report(const char* unproved, const std::string& text) {
    unproved_ = unproved;
    if (*stage_) (*stage_)(text);
  }

  /// The differences of the rules, and of the products that were missed so far. Where a path of differences
  /// does not end where it must, that is a new rule.
  Differences collect() {
    while (true) {
      Differences differences(presentation_->inverses, [this](Letters u, LettersView v) {
        return rewriting_.reduce(std::move(u), v);
      });
      std::vector<Equation> found;
      for (const Equation& rule : rewriting_.rules()) {
        Letters end = differences.add(rule.left, rewriting_.reduce({}, rule.right));
        if (!end.empty()) found.push_back({std::move(end), {}});
      }
      for (const auto& [u, x, v] : products_) found.push_back({differences.add(u, v), {x}});
      bool changed = false;
      for (Equation& equation : found) changed = rewriting_.add(std::move(equation)) || changed;
      if (!changed) return differences;
    }
  }

  /// With too few rules this may go on for ever, so it gives up where the differences keep multiplying.
  std::optional<Structure> attempt(bool complete) {
    products_.clear();
    const unsigned letters = presentation_->inverses.size();
    std::size_t most_differences = 0;
    for (std::size_t round = 0; complete || round < 8 + 4 * attempts_; ++round) {
      Differences differences = collect();
      if (round == 0) most_differences = (3 + attempts_) * differences.size();
      if (!complete && differences.size() > most_differences) break;
      differences.connect();
      report("no word acceptor was finished",
             fmt::format("word acceptor, from {} word differences", differences.size()));
      Structure structure{presentation_->inverses, word_acceptor(differences, *effort_), {}, {}};
      const Acceptor acceptor(structure.words, letters);
      List goals;
      for (Letter x = 0; x < letters; ++x) {
        const std::uint32_t d = differences.find({&x, 1});
        if (std::ranges::count(goals, d) == 0) goals.push_back(d);
        structure.tags.push_back(static_cast<std::uint32_t>(std::ranges::find(goals, d) - goals.begin() + 1));
      }
      report("the multipliers were not completed",
             fmt::format("multipliers, for {} acceptor states", structure.words.size()));
      structure.multipliers = multiplier(differences, acceptor, 0, goals, *effort_);
      const std::vector<Unpartnered> missed = find_unpartnered(
          structure.multipliers, acceptor, letters, static_cast<std::uint32_t>(goals.size()), *effort_);
      if (missed.empty()) {
        report("the axioms were not verified",
               fmt::format("axioms, for {} multiplier states", structure.multipliers.size()));
        if (satisfies_axioms(structure, *presentation_, *effort_)) return structure;
        break;
      }
      for (const auto& [u, tag] : missed) {
        const auto x = static_cast<Letter>(std::ranges::find(structure.tags, tag) - structure.tags.begin());
        Letters v = reduce_by_differences(differences, u + x, *effort_);
        // Lengths that differ by two show that u is not the shortest word for its element.
        if (v.size() + 1 < u.size()) rewriting_.add({u + x, v});
        products_.push_back({u, x, std::move(v)});
      }
    }
    ++attempts_;
    products_.clear();
    return std::nullopt;
  }

  const LetterPresentation* presentation_;
  Effort* effort_;
  const Stage* stage_;
  Rewriting rewriting_;
  std::vector<Product> products_;
  std::size_t attempts_ = 0;
  const char* unproved_ = "the relators were not taken in";
};

}  // namespace

Structure find_structure(const LetterPresentation& presentation, Effort& effort, const Stage& stage) {
  return Search(presentation, effort, stage).run();
}

const Automaton& WordMultipliers::of(const Letters& word, Effort& effort) {
  if (const auto found = known_.find(word); found != known_.end()) return found->second;
  // A power of two in front lets periodic words share their parts.
  const std::size_t front = std::bit_floor(word.size() - 1);
  Automaton automaton =
      word.size() == 1 ? of_letter_(word[0])
                       : composite(of(word.substr(0, front), effort), of(word.substr(front), effort), effort);
  return known_[word] = std::move(automaton);
}

}  // namespace britton::detail
