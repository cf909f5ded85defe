#include "host/automata/shortlex.hpp"

namespace britton::detail {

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

}  // namespace britton::detail
