#include "host/automata/regular_subsets.hpp"

#include <tsl/robin_set.h>

namespace britton::detail {
namespace {

/// Of an automaton without dead states.
bool is_empty(const Automaton& set) { return set.arrows.empty() && set.tags[0] == 0; }

}  // namespace

/// Tells whether a geodesic stays one when it is followed by a word from some place on, and if that repeats,
/// by all its powers.
class RegularSubsets::Lookahead {
 public:
  Lookahead(Lanes& geodesics, LettersView word, bool is_repeated, Effort& effort)
      : letters(word), repeats(is_repeated), geodesics_(&geodesics), effort_(&effort) {}

  const LettersView letters;
  const bool repeats;

  [[nodiscard]] std::size_t after(std::size_t place) const {
    return repeats && place + 1 == letters.size() ? 0 : place + 1;
  }

  bool survives(std::uint32_t state, std::size_t place) {
    // A path that meets itself goes round for ever, so all on it count as survivors until it dies.
    std::vector<std::uint64_t> path;
    bool result = true;
    for (; state != 0 && place < letters.size(); place = after(place)) {
      effort_->spend(4);
      const auto [entry, fresh] = known_.try_emplace(std::uint64_t{state} << 32 | place, true);
      result = entry->second;
      if (!fresh) break;
      path.push_back(entry->first);
      state = geodesics_->step(state, letters[place]);
    }
    result = result && state != 0;
    for (const std::uint64_t key : path) known_[key] = result;
    return result;
  }

 private:
  Lanes* geodesics_;
  Effort* effort_;
  tsl::robin_map<std::uint64_t, bool, WordHash> known_;
};

Automaton RegularSubsets::at_most_identity(bool has_identity) {
  Automaton set;
  set.end_state(has_identity ? 1 : 0);
  return set;
}

Automaton RegularSubsets::simplified(const Automaton& machine) {
  // Saturation keeps the size of an automaton, but each multiplier would make it several times larger.
  if (has_multiplied_) return projection(machine, *effort_);
  constexpr std::uint64_t steps_an_arrow = 256;
  Automaton trim = trimmed(machine);
  const std::uint64_t steps = steps_an_arrow * (trim.arrows.size() + 64);
  Effort trial(std::min(steps, effort_->steps_left()), 4 * std::uint64_t{trim.size()} + 64);
  trial.tick = effort_->tick;
  const std::uint64_t before = trial.steps_left();
  try {
    trim = projection(trim, trial);
  } catch (const Exhausted&) {
    for (std::uint32_t s = 0; s < trim.size(); ++s)
      std::ranges::sort(std::span(trim.arrows).subspan(trim.starts[s], trim.from(s).size()));
  }
  effort_->spend(before - trial.steps_left());
  return trim;
}

Automaton RegularSubsets::united(const Automaton& first, const Automaton& second) {
  if (is_empty(first) || is_empty(second)) return is_empty(first) ? second : first;
  // (0, 0) is a start for both, (1, s) a state of the first, and (2, s) one of the second.
  return simplified(pair_machine(*effort_, [&](std::uint32_t which, std::uint32_t s, const auto& add) {
    bool accepts = false;
    for (const std::uint32_t own : {1U, 2U}) {
      if (which != 0 && which != own) continue;
      const Automaton& set = own == 1 ? first : second;
      for (const Arrow& arrow : set.from(s)) add(arrow.label, own, arrow.target);
      accepts = accepts || set.tags[s] != 0;
    }
    return accepts;
  }));
}

/// The union of two deterministic automata, or else the first without the second.
Automaton RegularSubsets::combined(const Automaton& first, const Automaton& second, bool unites) {
  const auto target = [](const Automaton& set, std::uint32_t state, unsigned x) {
    const std::span<const Arrow> arrows = state == nowhere ? std::span<const Arrow>() : set.from(state, x);
    return arrows.empty() ? nowhere : arrows[0].target;
  };
  const auto expand = [&](std::uint32_t p, std::uint32_t q, const auto& add) {
    for (unsigned x = 0; x < structure_->inverses.size(); ++x) {
      const std::uint32_t left = target(first, p, x);
      const std::uint32_t right = target(second, q, x);
      if (left != nowhere || (unites && right != nowhere)) add(Arrow::pair(x, x), left, right);
    }
    const bool in_first = p != nowhere && first.tags[p] != 0;
    const bool in_second = q != nowhere && second.tags[q] != 0;
    return unites ? in_first || in_second : in_first && !in_second;
  };
  return minimised(pair_machine(*effort_, expand), *effort_);
}

Automaton RegularSubsets::times_letter(const Automaton& set, Letter x) {
  const Automaton& pairs = structure_->multipliers;
  has_multiplied_ = true;
  // `nowhere` is the state of a first word that has ended.
  const auto expand = [&](std::uint32_t p, std::uint32_t m, const auto& add) {
    const auto follow = [&](unsigned letter, std::uint32_t target) {
      for (const Arrow& arrow : pairs.from(m, letter))
        add(Arrow::pair(arrow.second(), arrow.second()), target, arrow.target);
    };
    for (const Arrow& arrow : p == nowhere ? std::span<const Arrow>() : set.from(p))
      follow(arrow.first(), arrow.target);
    const bool may_end = p == nowhere || set.tags[p] != 0;
    if (may_end) follow(padding, nowhere);
    return may_end && pairs.tags[m] == structure_->tags[x];
  };
  return projection(pair_machine(*effort_, expand), *effort_);
}

/// All that was set aside is geodesic, so each word has its shortlex form as a lane.
Automaton RegularSubsets::forms_of(const std::vector<Aside>& asides, LettersView word, bool repeats) {
  // State 0 is the start, 1 + i is place i in the word, and the states of the sets follow.
  std::vector<std::vector<Arrow>> arrows(word.size() + 2);
  std::vector<bool> accepts(arrows.size());
  for (std::uint32_t i = 0; i < word.size(); ++i)
    arrows[1 + i] = {{Arrow::pair(word[i], word[i]), repeats && i + 1 == word.size() ? 1 : 2 + i}};
  accepts[repeats ? 1 : 1 + word.size()] = true;
  const auto go_on_as = [&](std::size_t state, std::size_t other) {
    arrows[state].insert(arrows[state].end(), arrows[other].begin(), arrows[other].end());
    accepts[state] = accepts[state] || accepts[other];
  };
  for (const auto& [set, links] : asides) {
    const auto first = static_cast<std::uint32_t>(arrows.size());
    effort_->hold(arrows.size() + set.size());
    for (std::uint32_t s = 0; s < set.size(); ++s) {
      arrows.emplace_back();
      accepts.push_back(set.tags[s] != 0);
      for (const Arrow& arrow : set.from(s)) arrows.back().push_back({arrow.label, first + arrow.target});
    }
    for (const auto& [state, place] : links) go_on_as(first + state, 1 + place);
    go_on_as(0, first);
  }
  // A lane is numbered as in shortlex_lanes, less the start.
  const std::uint32_t states = forms_->size();
  const auto expand = [&](std::uint32_t p, std::uint32_t lane, const auto& add) {
    lane += Acceptor::start;
    for (const Arrow& arrow : arrows[p]) {
      for (const Arrow& move : proved_->moves(lane / states, arrow.first())) {
        const unsigned y = move.second();
        const std::uint32_t q = y == padding ? 0 : forms_->step(lane % states, y);
        if (q != 0) add(Arrow::pair(y, y), arrow.target, move.target * states + q - Acceptor::start);
      }
    }
    return accepts[p] && lane < states;
  };
  return simplified(pair_machine(*effort_, expand));
}

/// Follows the elements of `set` from a place in the word for as long as their letters cancel.
RegularSubsets::Aside RegularSubsets::saturate(const Automaton& set, std::size_t place, Lookahead& word,
                                               Sets& to_multiply) {
  // All words that lead to one of these states have one last letter, and leave the lanes in one state.
  struct Ending {
    std::uint32_t lanes;
    unsigned last;
  };
  std::vector<Ending> endings;
  ListTable numbers;
  numbers.number(List{1, padding});
  Aside aside;
  aside.forms = pair_machine(*effort_, [&](std::uint32_t p, std::uint32_t ending, const auto& add) {
    endings.push_back({numbers[ending][0], numbers[ending][1]});
    for (const Arrow& arrow : set.from(p))
      add(arrow.label, arrow.target,
          numbers.number(std::array{geodesics_->step(endings.back().lanes, arrow.first()), arrow.first()}));
    return set.tags[p] != 0;
  });
  Automaton& forms = aside.forms;
  const Sources sources(forms);
  std::vector<std::pair<std::uint32_t, std::size_t>> open;
  for (std::uint32_t s = 0; s < forms.size(); ++s) {
    if (std::exchange(forms.tags[s], 0) != 0) open.emplace_back(s, place);
  }
  std::map<std::size_t, List> stuck;
  for (tsl::robin_set<std::uint64_t, WordHash> seen; !open.empty();) {
    const auto [s, at] = open.back();
    open.pop_back();
    effort_->spend(8);
    if (!seen.insert(std::uint64_t{s} << 32 | at).second) continue;
    effort_->hold(seen.size() / 4);
    if (word.repeats && at == 0) forms.tags[s] = 1;
    if (word.survives(endings[s].lanes, at)) {
      aside.links.emplace_back(s, at);
    } else if (endings[s].last == structure_->inverses(word.letters[at])) {
      for (const std::uint32_t source : sources[s]) open.emplace_back(source, word.after(at));
    } else {
      stuck[at].push_back(s);
    }
  }
  for (const auto& [at, states] : stuck) {
    Automaton part = forms;
    std::ranges::fill(part.tags, 0);
    for (const std::uint32_t s : states) part.tags[s] = 1;
    Automaton& waiting = to_multiply.try_emplace(at, at_most_identity(false)).first->second;
    waiting = combined(waiting, projection(part, *effort_), true);
  }
  return aside;
}

Automaton RegularSubsets::product(const Automaton& set, LettersView word, bool repeats) {
  Lookahead lookahead(*geodesics_, word, repeats, *effort_);
  Sets to_multiply;
  Sets multiplied;
  std::vector<Aside> asides{saturate(set, 0, lookahead, to_multiply)};
  Automaton result = at_most_identity(false);
  // The places are taken in turn, so that all that waits at one goes through its multiplier together.
  for (std::size_t place = 0, held = 0; !to_multiply.empty();) {
    const auto next = to_multiply.lower_bound(place);
    auto waiting = to_multiply.extract(next == to_multiply.end() ? to_multiply.begin() : next);
    Automaton fresh = std::move(waiting.mapped());
    if (repeats) {
      Automaton& done = multiplied.try_emplace(waiting.key(), at_most_identity(false)).first->second;
      fresh = combined(fresh, done, false);
      done = combined(done, fresh, true);
    }
    place = lookahead.after(waiting.key());
    if (is_empty(fresh)) continue;
    Aside aside = saturate(times_letter(fresh, word[waiting.key()]), place, lookahead, to_multiply);
    if (aside.links.empty() && std::ranges::count(aside.forms.tags, 1) == 0) continue;
    held += aside.forms.size();
    asides.push_back(std::move(aside));
    // Many automata side by side make large subsets.
    if (held > result.size() + 4096) {
      result = united(result, forms_of(std::exchange(asides, {}), word, repeats));
      held = 0;
    }
  }
  return united(result, forms_of(asides, word, repeats));
}

}  // namespace britton::detail
