#include "host/automata/lanes.hpp"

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

}  // namespace britton::detail
