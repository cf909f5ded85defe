#include "host/groups/hyperbolic/lanes.hpp"

#include <fmt/core.h>

namespace britton::detail {

Lanes::Lanes(unsigned letters, Expand expand, std::uint32_t alive_below)
    : letters_(letters), expand_(std::move(expand)), alive_below_(alive_below) {
  state({});
}

std::uint32_t Lanes::state(ListView members) {
  const std::uint32_t number = sets_.number(members);
  edges_.resize(std::size_t{sets_.size()} * letters_);
  return number;
}

std::uint32_t Lanes::explore(std::uint32_t from, unsigned x) {
  std::vector<Arrow> arrows;
  std::vector<std::pair<std::uint32_t, Back>> reached;
  for (std::uint32_t place = 0; place < sets_[from].size(); ++place) {
    arrows.clear();
    expand_(sets_[from][place], x, arrows);
    for (const Arrow& arrow : arrows)
      reached.push_back({arrow.target, {place, static_cast<Letter>(arrow.second())}});
  }
  std::ranges::sort(reached, {}, &std::pair<std::uint32_t, Back>::first);
  if (!reached.empty() && reached[0].first >= alive_below_) reached.clear();
  if (backs_.size() + reached.size() >= nowhere) throw std::bad_alloc();
  const auto first_back = static_cast<std::uint32_t>(backs_.size());
  List members;
  members.reserve(reached.size());
  for (const auto& [member, back] : reached) {
    if (!members.empty() && members.back() == member) continue;
    members.push_back(member);
    backs_.push_back(back);
  }
  const std::uint32_t target = state(members);
  edges_[std::size_t{from} * letters_ + x] = {target, first_back};
  return target;
}

ShortlexStack::ShortlexStack(const Structure& structure)
    : acceptor(structure.words, structure.inverses.size()),
      structure_(&structure),
      lanes_(structure.inverses.size(),
             [&structure](std::uint32_t member, unsigned x, std::vector<Arrow>& out) {
               std::ranges::copy(structure.multipliers.from(member, x), std::back_inserter(out));
             }),
      diagonal_(structure.multipliers.size()) {
  diagonal_[0] = 1;
  for (List open{0}; !open.empty();) {
    const std::uint32_t state = open.back();
    open.pop_back();
    for (const Arrow& arrow : structure.multipliers.from(state)) {
      if (arrow.first() == arrow.second() && std::exchange(diagonal_[arrow.target], 1) == 0)
        open.push_back(arrow.target);
    }
  }
  points_.push_back({Acceptor::start, lanes_.state(List{0})});
}

void ShortlexStack::clear() {
  word_.clear();
  points_.resize(1);
}

void ShortlexStack::append(Letter x) {
  const Point top = points_.back();
  points_.push_back({acceptor.step(top.accepted, x), lanes_.step(top.lanes, x)});
  word_.push_back(x);
}

std::size_t ShortlexStack::push(Letter x) {
  if (acceptor.step(points_.back().accepted, x) != 0) {
    append(x);
    return 0;
  }
  if (!word_.empty() && word_.back() == structure_->inverses(x)) {
    word_.pop_back();
    points_.pop_back();
    return 0;
  }
  // The partner is as long as the word, one shorter (its last letter is then padding), or one longer.
  const Automaton& pairs = structure_->multipliers;
  const std::uint32_t tag = structure_->tags[x];
  const ListView ends = lanes_.members(points_.back().lanes);
  auto place = static_cast<std::uint32_t>(
      std::ranges::find(ends, tag, [&](std::uint32_t s) { return pairs.tags[s]; }) - ends.begin());
  tail_.clear();
  for (std::uint32_t i = 0; place == ends.size() && i < ends.size(); ++i) {
    const std::span<const Arrow> arrows = pairs.from(ends[i]);
    for (auto arrow = arrows.rbegin(); arrow != arrows.rend() && arrow->first() == padding; ++arrow) {
      if (pairs.tags[arrow->target] != tag) continue;
      place = i;
      tail_.push_back(static_cast<Letter>(arrow->second()));
    }
  }
  if (place == ends.size()) throw std::logic_error("the automatic structure has no product for a word");
  while (diagonal_[lanes_.members(points_.back().lanes)[place]] == 0) {
    points_.pop_back();
    const Lanes::Back back = lanes_.back(points_.back().lanes, word_.back(), place);
    word_.pop_back();
    place = back.place;
    if (back.letter != padding) tail_.push_back(back.letter);
  }
  for (auto y = tail_.rbegin(); y != tail_.rend(); ++y) append(*y);
  return tail_.size();
}

Letters ShortlexStack::reduce(LettersView prefix, LettersView rest) {
  // Calls in a row mostly share their beginning.
  const auto kept = static_cast<std::size_t>(std::ranges::mismatch(word_, prefix).in1 - word_.begin());
  word_.resize(kept);
  points_.resize(kept + 1);
  for (const Letter x : prefix.substr(kept)) push(x);
  for (const Letter x : rest) push(x);
  return word_;
}

Lanes shortlex_lanes(const Differences& differences, const Acceptor& acceptor, bool strict) {
  const std::uint32_t states = acceptor.size();
  if (std::uint64_t{states} * differences.size() >= nowhere)
    throw Exhausted("there are too many lanes to number");
  const auto expand = [&differences, &acceptor, states](std::uint32_t member, unsigned x,
                                                        std::vector<Arrow>& out) {
    for (const Arrow& move : differences.moves(member / states, x)) {
      const std::uint32_t q = move.second() == padding ? 0 : acceptor.step(member % states, move.second());
      if (q != 0) out.push_back({move.label, move.target * states + q});
    }
  };
  Lanes lanes(differences.letters(), expand, strict ? states : nowhere);
  lanes.state(List{Acceptor::start});
  return lanes;
}

std::optional<std::uint32_t> find_lane(const Lanes& lanes, const Acceptor& acceptor, std::uint32_t state,
                                       std::uint32_t d) {
  const ListView members = lanes.members(state);
  const auto found = std::ranges::lower_bound(members, std::uint64_t{d} * acceptor.size(), std::less());
  if (found == members.end() || *found / acceptor.size() != d) return std::nullopt;
  return found - members.begin();
}

namespace {

/// Some words w b a at which the lanes die, though w b has no lane to w b a and w has none either.
std::vector<Letters> deaths_without_witness(const Differences& differences, const Acceptor& acceptor,
                                            Effort& effort) {
  constexpr std::size_t enough = 200;
  const unsigned n = differences.letters();
  List of_letter;
  List of_pair;
  for (Letter b = 0; b < n; ++b) {
    of_letter.push_back(differences.find({&b, 1}));
    for (Letter a = 0; a < n; ++a) of_pair.push_back(differences.find(Letters{b, a}));
  }
  Lanes lanes = shortlex_lanes(differences, acceptor, true);
  std::vector<std::pair<std::uint32_t, Letter>> parents(2);
  std::vector<Letters> unexplained(1);  // By state: the letters a at which it dies, without a lane to a.
  const auto explore = [&](std::uint32_t state) {
    for (auto s = static_cast<std::uint32_t>(unexplained.size()); s <= state; ++s) {
      effort.hold(lanes.size());
      effort.spend(8 * std::size_t{n} * lanes.members(s).size());
      unexplained.emplace_back();
      for (Letter a = 0; a < n; ++a) {
        const std::uint32_t target = lanes.step(s, a);
        if (target == parents.size()) parents.emplace_back(s, a);
        if (target == 0 && !find_lane(lanes, acceptor, s, of_letter[a])) unexplained.back().push_back(a);
      }
    }
  };
  explore(1);
  std::vector<Letters> found;
  for (const Letter a : unexplained[1]) found.push_back({a});
  for (std::uint32_t s = 1; s < lanes.size() && found.size() < enough; ++s) {
    for (Letter b = 0; b < n; ++b) {
      const std::uint32_t target = lanes.step(s, b);
      explore(target);
      for (const Letter a : unexplained[target]) {
        if (find_lane(lanes, acceptor, s, of_pair[b * n + a])) continue;
        found.push_back({b, a});
        for (std::uint32_t t = s; t != 1; t = parents[t].first) found.back().insert(0, 1, parents[t].second);
      }
    }
  }
  return found;
}

}  // namespace

void prove_hyperbolic(Differences& differences, ShortlexStack& shortlex, Effort& effort, const Stage& stage) {
  while (true) {
    if (stage) stage(fmt::format("thin bigons, with {} word differences", differences.size()));
    for (const Letters& d : differences.words())
      effort.spend(std::size_t{differences.letters()} * (differences.letters() + d.size()) * (4 + d.size()));
    differences.connect();
    const std::vector<Letters> words = deaths_without_witness(differences, shortlex.acceptor, effort);
    if (words.empty()) return;
    for (const Letters& word : words) {
      effort.spend(word.size() * word.size());
      const Letters form = shortlex.reduce({}, word);
      differences.add(word.substr(0, form.size()), form);
    }
  }
}

}  // namespace britton::detail
