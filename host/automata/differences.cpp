#include "host/automata/differences.hpp"

#include <array>
#include <bit>
#include <bitset>

namespace britton::detail {
namespace {

/// A rival of the word being read starts somewhere in it. With difference d it is 4 d if it is the greater so
/// far, 4 d + 1 if it is the smaller, and 4 d + 2 if it has ended. One that has ended matters for one more
/// letter, since a shortest reducible word is at most two letters longer than its form.
///
/// Calls `reach(rival after, rival before, its letter)`, where `nowhere` is a rival that starts at x. Stops
/// and returns the last such step if a smaller rival arrives at the identity. Letters may be padding.
template <class Reach>
std::optional<std::pair<std::uint32_t, unsigned>> advance_rivals(const Differences& differences,
                                                                 ListView rivals, unsigned x, Reach reach) {
  for (std::size_t i = 0; i <= rivals.size(); ++i) {
    const std::uint32_t rival = i < rivals.size() ? rivals[i] : nowhere;
    const bool has_ended = rival % 4 == 2;
    for (const Arrow& move : differences.moves(rival == nowhere ? 0 : rival / 4, x)) {
      const unsigned y = move.second();
      if (has_ended && (y != padding || move.target != 0)) continue;
      const bool smaller = y == padding || (rival == nowhere ? y < x : rival % 4 == 1);
      if (move.target == 0 && smaller) return std::pair{rival, y};
      if (move.target == 0 || (y == padding && differences.words()[move.target].size() > 1)) continue;
      reach(4 * move.target + (y == padding ? 2 : smaller ? 1 : 0), rival, y);
    }
  }
  return std::nullopt;
}

/// Collects rivals as bits, which sorts them for nothing.
class RivalSet {
 public:
  explicit RivalSet(const Differences& differences) : bits_(differences.size() / 16 + 1) {}

  /// Sets `next` to the rivals after x, as advance_rivals finds them, and returns what that does. Of two
  /// rivals with one difference only the smaller stays, since it does all that the other can.
  auto advance(const Differences& differences, ListView rivals, unsigned x, List& next, Effort& effort) {
    constexpr std::uint64_t smaller = 0x2222'2222'2222'2222;
    std::size_t reached = 0;
    const auto death =
        advance_rivals(differences, rivals, x, [&](std::uint32_t rival, std::uint32_t, unsigned) {
          bits_[rival / 64] |= std::uint64_t{1} << rival % 64;
          ++reached;
        });
    next.clear();
    for (std::uint32_t i = 0; i < bits_.size(); ++i) {
      const std::uint64_t all = std::exchange(bits_[i], 0);
      for (std::uint64_t best = all & ~((all & smaller) >> 1); best != 0; best &= best - 1)
        next.push_back(64 * i + static_cast<std::uint32_t>(std::countr_zero(best)));
    }
    effort.spend(12 + 2 * rivals.size() + reached + bits_.size() / 4);
    return death;
  }

 private:
  std::vector<std::uint64_t> bits_;
};

}  // namespace

Differences::Differences(Inverses inverses, Reduce reduce)
    : inverses_(std::move(inverses)), reduce_(std::move(reduce)) {
  add(Letters());
  for (Letter x = 0; x < letters(); ++x) add(reduce_({}, {&x, 1}));
}

void Differences::add(const Letters& difference) {
  for (Letters d = difference; numbers_.try_emplace(d, size()).second; d = reduce_({}, inverses_(d)))
    words_.push_back(d);
}

Letters Differences::add(LettersView u, LettersView v, Letters start) {
  Letters d = std::move(start);
  for (std::size_t i = 0; i < std::max(u.size(), v.size()); ++i) {
    if (i < u.size()) d = reduce_({}, inverses_(u[i]) + d);
    if (i < v.size()) d = reduce_(d, v.substr(i, 1));
    add(d);
  }
  return d;
}

std::uint32_t Differences::number(const Letters& reduced) const {
  const auto found = numbers_.find(reduced);
  return found == numbers_.end() ? nowhere : found->second;
}

std::uint32_t Differences::find(LettersView word) const { return number(reduce_({}, word)); }

void Differences::connect() {
  moves_ = {};
  for (const Letters& d : words_) {
    for (unsigned x = 0; x <= letters(); ++x) {
      const Letters middle = x < letters() ? reduce_({}, inverses_(x) + d) : d;
      const auto add_move = [&](unsigned y, std::uint32_t target) {
        if (target != nowhere) moves_.arrows.push_back({Arrow::pair(x < letters() ? x : padding, y), target});
      };
      for (Letter y = 0; y < letters(); ++y) add_move(y, number(reduce_(middle, {&y, 1})));
      if (x < letters()) add_move(padding, number(middle));
      moves_.end_state(0);
    }
  }
}

Automaton word_acceptor(const Differences& differences, Effort& effort) {
  Automaton acceptor;
  ListTable states;
  states.number({});
  RivalSet collected(differences);
  List next;
  for (std::uint32_t s = 0; s < states.size(); ++s) {
    effort.hold(states.size(), states.items() + 2 * acceptor.arrows.size());
    const List rivals = states.copy(s);
    for (unsigned x = 0; x < differences.letters(); ++x) {
      if (collected.advance(differences, rivals, x, next, effort)) continue;
      acceptor.arrows.push_back({Arrow::pair(x, x), states.number(next)});
    }
    acceptor.end_state(1);
  }
  return minimised(acceptor, effort);
}

Letters reduce_by_differences(const Differences& differences, Letters word, Effort& effort) {
  RivalSet collected(differences);
  std::vector<List> rivals(1);
  while (rivals.size() <= word.size()) {
    std::size_t i = rivals.size() - 1;
    List next;
    const auto death = collected.advance(differences, rivals[i], word[i], next, effort);
    if (!death) {
      rivals.push_back(std::move(next));
      continue;
    }
    for (auto step = *death;; --i) {
      word.replace(i, 1, step.second == padding ? 0 : 1, static_cast<Letter>(step.second));
      const std::uint32_t wanted = step.first;
      if (wanted == nowhere) break;
      advance_rivals(differences, rivals[i - 1], word[i - 1],
                     [&](std::uint32_t after, std::uint32_t before, unsigned y) {
                       if (after == wanted) step = {before, y};
                     });
    }
    rivals.resize(i + 1);
  }
  return word;
}

Automaton multiplier(const Differences& differences, const Acceptor& acceptor, std::uint32_t start,
                     const List& goals, Effort& effort) {
  List tags(differences.size());
  for (std::uint32_t i = 0; i < goals.size(); ++i) tags[goals[i]] = i + 1;
  // After padding nothing can follow, so such a state has the dead state for both words.
  std::vector<std::array<std::uint32_t, 3>> triples;
  std::vector<tsl::robin_map<std::uint64_t, std::uint32_t, WordHash>> numbers(differences.size());
  const auto number = [&](std::uint32_t p, std::uint32_t q, std::uint32_t d) {
    const auto [entry, fresh] =
        numbers[d].try_emplace(std::uint64_t{p} << 32 | q, static_cast<std::uint32_t>(triples.size()));
    if (fresh) triples.push_back({p, q, d});
    return entry->second;
  };
  number(Acceptor::start, Acceptor::start, start);
  Automaton pairs;
  for (std::size_t s = 0; s < triples.size(); ++s) {
    effort.hold(triples.size(), 2 * pairs.arrows.size());
    const auto [p, q, d] = triples[s];
    for (unsigned x = 0; x <= differences.letters() && p != 0; ++x) {
      const std::uint32_t p_next = x < differences.letters() ? acceptor.step(p, x) : 0;
      if (p_next == 0 && x < differences.letters()) continue;
      effort.spend(2 + 4 * differences.moves(d, x).size());
      for (const Arrow& move : differences.moves(d, x)) {
        const std::uint32_t q_next = move.second() == padding ? 0 : acceptor.step(q, move.second());
        if (q_next == 0 && move.second() != padding) continue;
        if (p_next != 0 && q_next != 0) {
          pairs.arrows.push_back({move.label, number(p_next, q_next, move.target)});
        } else if (tags[move.target] != 0) {
          pairs.arrows.push_back({move.label, number(0, 0, move.target)});
        }
      }
    }
    pairs.end_state(tags[d]);
  }
  return minimised(pairs, effort);
}

std::vector<Unpartnered> find_unpartnered(const Automaton& pairs, const Acceptor& acceptor, unsigned letters,
                                          std::uint32_t tags, Effort& effort) {
  constexpr std::size_t enough = 512;
  using TagSet = std::bitset<max_letters + 2>;
  std::vector<TagSet> ends(pairs.size());
  for (std::uint32_t s = 0; s < pairs.size(); ++s) {
    ends[s].set(pairs.tags[s]);
    for (const Arrow& arrow : pairs.from(s, padding)) ends[s].set(pairs.tags[arrow.target]);
  }
  // A state is the acceptor's, and after it those of `pairs` that the word can reach.
  ListTable states;
  states.number(List{0, pairs.size() + Acceptor::start});
  std::vector<std::pair<std::uint32_t, Letter>> parents(1);
  std::vector<Unpartnered> found;
  std::vector<List> next(letters);
  for (std::uint32_t s = 0; s < states.size() && found.size() < enough; ++s) {
    effort.hold(states.size(), states.items());
    const std::uint32_t q = states[s].back() - pairs.size();
    TagSet reached;
    for (List& list : next) list.clear();
    for (const std::uint32_t member : states[s].first(states[s].size() - 1)) {
      reached |= ends[member];
      effort.spend(3 * pairs.from(member).size());
      for (const Arrow& arrow : pairs.from(member)) {
        if (arrow.first() != padding) next[arrow.first()].push_back(arrow.target);
      }
    }
    const std::size_t before = found.size();
    for (std::uint32_t tag = 1; tag <= tags; ++tag) {
      if (reached[tag]) continue;
      found.push_back({{}, tag});
      for (std::uint32_t t = s; t != 0; t = parents[t].first)
        found.back().word.insert(0, 1, parents[t].second);
    }
    for (Letter x = 0; x < letters && found.size() == before; ++x) {
      if (acceptor.step(q, x) == 0) continue;
      sort_uniquely(next[x]);
      next[x].push_back(pairs.size() + acceptor.step(q, x));
      if (states.number(next[x]) == parents.size()) parents.emplace_back(s, x);
    }
  }
  return found;
}

}  // namespace britton::detail
