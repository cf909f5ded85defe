#include "host/automata/regular_subsets.hpp"

namespace britton::detail {
namespace {

/// Of a minimised automaton.
bool is_empty(const Automaton& set) { return set.arrows.empty() && set.tags[0] == 0; }

}  // namespace

/// Tells whether a geodesic stays one when it is followed by a word from some place on, and if that repeats,
/// by all its powers.
class RegularSubsets::Lookahead {
 public:
  Lookahead(Lanes& geodesics, LettersView word, bool repeats, Effort& effort)
      : geodesics_(&geodesics), word_(word), repeats_(repeats), effort_(&effort) {}

  bool survives(std::uint32_t state, std::size_t place) {
    // A path that meets itself goes round for ever, so all on it count as survivors until it dies.
    std::vector<std::uint64_t> path;
    bool result = true;
    for (; state != 0 && place < word_.size();
         place = repeats_ && place + 1 == word_.size() ? 0 : place + 1) {
      effort_->spend(4);
      const auto [entry, fresh] = known_.try_emplace(std::uint64_t{state} << 32 | place, true);
      result = entry->second;
      if (!fresh) break;
      path.push_back(entry->first);
      state = geodesics_->step(state, word_[place]);
    }
    result = result && state != 0;
    for (const std::uint64_t key : path) known_[key] = result;
    return result;
  }

 private:
  Lanes* geodesics_;
  LettersView word_;
  bool repeats_;
  Effort* effort_;
  tsl::robin_map<std::uint64_t, bool, WordHash> known_;
};

Automaton RegularSubsets::at_most_identity(bool has_identity) {
  Automaton set;
  set.end_state(has_identity ? 1 : 0);
  return set;
}

/// The union, or else the first without the second.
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
  for (const auto& [set, place] : asides) {
    const auto first = static_cast<std::uint32_t>(arrows.size());
    effort_->hold(arrows.size() + set.size());
    for (std::uint32_t s = 0; s < set.size(); ++s) {
      arrows.emplace_back();
      accepts.push_back(false);
      for (const Arrow& arrow : set.from(s)) arrows.back().push_back({arrow.label, first + arrow.target});
      if (set.tags[s] != 0) go_on_as(first + s, 1 + place);
    }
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
  return projection(pair_machine(*effort_, expand), *effort_);
}

Automaton RegularSubsets::product(Automaton set, LettersView word, bool repeats) {
  Lookahead lookahead(*geodesics_, word, repeats, *effort_);
  std::vector<Aside> asides;
  Automaton seen = at_most_identity(false);  // What has stood at the start of a power.
  for (std::size_t place = 0; !is_empty(set); place = repeats && place + 1 == word.size() ? 0 : place + 1) {
    if (repeats && place == 0) {
      set = combined(set, seen, false);
      seen = united(seen, set);
    }
    // Each form, beside the state in which it leaves the lanes. Tag 2 is for those that survive.
    std::vector<bool> survives;
    Automaton both = pair_machine(*effort_, [&](std::uint32_t p, std::uint32_t lanes, const auto& add) {
      for (const Arrow& arrow : set.from(p))
        add(arrow.label, arrow.target, geodesics_->step(lanes + 1, arrow.first()) - 1);
      survives.push_back(set.tags[p] != 0 && lookahead.survives(lanes + 1, place));
      return set.tags[p] != 0;
    });
    if (std::ranges::count(survives, true) > 0) {
      for (std::uint32_t s = 0; s < both.size(); ++s) both.tags[s] += survives[s] ? 1U : 0U;
      asides.push_back({restricted(both, 2, *effort_), place});
      set = restricted(std::move(both), 1, *effort_);
    }
    if (!is_empty(set)) set = times_letter(set, word[place]);
  }
  return united(seen, forms_of(asides, word, repeats));
}

}  // namespace britton::detail
