#include "host/automata/automaton.hpp"

#include <numeric>

namespace britton::detail {
namespace {

/// The states from which an accepting one can be reached.
std::vector<bool> live_states(const Automaton& automaton) {
  std::vector<std::size_t> ends(automaton.size() + 1);
  for (const Arrow& arrow : automaton.arrows) ++ends[arrow.target];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  List sources(automaton.arrows.size());
  List open;
  std::vector<bool> live(automaton.size());
  for (std::uint32_t s = 0; s < automaton.size(); ++s) {
    for (const Arrow& arrow : automaton.from(s)) sources[--ends[arrow.target]] = s;
    live[s] = automaton.tags[s] != 0;
    if (live[s]) open.push_back(s);
  }
  for (std::size_t next = 0; next < open.size(); ++next) {
    for (std::size_t i = ends[open[next]]; i < ends[open[next] + 1]; ++i) {
      if (!live[sources[i]]) open.push_back(sources[i]);
      live[sources[i]] = true;
    }
  }
  return live;
}

/// The part of the quotient that the start reaches. A state of class `nowhere` is dropped.
Automaton quotient(const Automaton& automaton, const List& classes) {
  Automaton result;
  List numbers(automaton.size(), nowhere);
  List order{0};
  if (classes[0] != nowhere) numbers[classes[0]] = 0;
  for (std::size_t next = 0; next < order.size(); ++next) {
    for (const Arrow& arrow : automaton.from(order[next])) {
      if (classes[arrow.target] == nowhere) continue;
      std::uint32_t& number = numbers[classes[arrow.target]];
      if (number == nowhere) {
        number = static_cast<std::uint32_t>(order.size());
        order.push_back(arrow.target);
      }
      result.arrows.push_back({arrow.label, number});
    }
    result.end_state(automaton.tags[order[next]]);
  }
  return result;
}

/// The subset construction, for a machine that is given by its start, its arrows and its accepting states.
template <class Expand, class Accepts>
Automaton determinised(std::uint32_t start, Effort& effort, Expand expand, Accepts accepts) {
  Automaton result;
  ListTable subsets;
  subsets.number({&start, 1});
  std::vector<Arrow> arrows;
  List targets;
  for (std::uint32_t s = 0; s < subsets.size(); ++s) {
    effort.hold(subsets.size());
    arrows.clear();
    for (const std::uint32_t member : subsets[s]) expand(member, arrows);
    const bool accepted = std::ranges::any_of(subsets[s], accepts);
    effort.spend(8 + 4 * arrows.size());
    std::ranges::sort(arrows, {},
                      [](const Arrow& arrow) { return std::uint64_t{arrow.label} << 32 | arrow.target; });
    for (std::size_t i = 0; i < arrows.size(); ++i) {
      if (targets.empty() || targets.back() != arrows[i].target) targets.push_back(arrows[i].target);
      if (i + 1 < arrows.size() && arrows[i + 1].label == arrows[i].label) continue;
      result.arrows.push_back({arrows[i].label, subsets.number(targets)});
      targets.clear();
    }
    result.end_state(accepted ? 1 : 0);
  }
  return minimised(result, effort);
}

/// The machine, not deterministic, whose states are pairs. `expand` gives the arrows of a pair, and its tag.
template <class Expand>
Automaton pair_machine(Effort& effort, Expand expand) {
  Automaton result;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> pairs{{0, 0}};
  tsl::robin_map<std::uint64_t, std::uint32_t, WordHash> numbers{{0, 0}};
  const auto add = [&](std::uint32_t label, std::uint32_t p, std::uint32_t q) {
    const auto [entry, fresh] =
        numbers.try_emplace(std::uint64_t{p} << 32 | q, static_cast<std::uint32_t>(pairs.size()));
    if (fresh) pairs.emplace_back(p, q);
    result.arrows.push_back({label, entry->second});
    effort.spend(3);
  };
  for (std::size_t s = 0; s < pairs.size(); ++s) {
    effort.hold(pairs.size());
    const auto [p, q] = pairs[s];
    result.end_state(expand(p, q, add) ? 1 : 0);
  }
  return result;
}

/// Determinises a machine in which arrows of pure padding only lead on to acceptance.
Automaton without_padding(const Automaton& machine, Effort& effort) {
  const std::uint32_t silent = Arrow::pair(padding, padding);
  Automaton tails;
  for (std::uint32_t s = 0; s < machine.size(); ++s) {
    std::ranges::copy_if(machine.from(s), std::back_inserter(tails.arrows),
                         [=](const Arrow& arrow) { return arrow.label == silent; });
    tails.end_state(machine.tags[s]);
  }
  const std::vector<bool> accepts = live_states(tails);
  const std::vector<bool> live = live_states(machine);
  const auto expand = [&](std::uint32_t s, std::vector<Arrow>& out) {
    std::ranges::copy_if(machine.from(s), std::back_inserter(out),
                         [&](const Arrow& arrow) { return arrow.label != silent && live[arrow.target]; });
  };
  return determinised(0, effort, expand, [&](std::uint32_t s) { return accepts[s]; });
}

/// Lets both words be padded for ever after they are accepted.
Automaton with_padding(const Automaton& automaton) {
  Automaton result;
  for (std::uint32_t s = 0; s <= automaton.size(); ++s) {
    const bool accepts = s == automaton.size() || automaton.tags[s] != 0;
    if (s < automaton.size()) std::ranges::copy(automaton.from(s), std::back_inserter(result.arrows));
    if (accepts) result.arrows.push_back({Arrow::pair(padding, padding), automaton.size()});
    result.end_state(accepts ? 1 : 0);
  }
  return result;
}

}  // namespace

std::span<const Arrow> Automaton::from(std::uint32_t state, unsigned x) const {
  const std::span<const Arrow> all = from(state);
  return {std::ranges::lower_bound(all, x, {}, &Arrow::first),
          std::ranges::upper_bound(all, x, {}, &Arrow::first)};
}

// Moore's refinement: the automata here are shallow, so it needs few rounds.
Automaton minimised(const Automaton& automaton, Effort& effort) {
  const std::vector<bool> live = live_states(automaton);
  List classes(automaton.size());
  for (std::uint32_t s = 0; s < automaton.size(); ++s) classes[s] = live[s] ? s : nowhere;
  const Automaton trim = quotient(automaton, classes);
  classes = trim.tags;
  List signature;
  for (std::uint32_t count = 0;;) {
    effort.spend(trim.arrows.size() + 4 * std::size_t{trim.size()});
    ListTable signatures;
    List finer(trim.size());
    for (std::uint32_t s = 0; s < trim.size(); ++s) {
      signature.assign(1, classes[s]);
      for (const Arrow& arrow : trim.from(s)) {
        signature.push_back(arrow.label);
        signature.push_back(classes[arrow.target]);
      }
      finer[s] = signatures.number(signature);
    }
    classes = std::move(finer);
    if (std::exchange(count, signatures.size()) == signatures.size()) return quotient(trim, classes);
  }
}

Automaton restricted(Automaton automaton, std::uint32_t tag, Effort& effort) {
  for (std::uint32_t& own : automaton.tags) own = own == tag ? 1 : 0;
  return minimised(automaton, effort);
}

Automaton composite(const Automaton& first, const Automaton& second, Effort& effort) {
  const Automaton left = with_padding(first);
  const Automaton right = with_padding(second);
  return without_padding(pair_machine(effort,
                                      [&](std::uint32_t p, std::uint32_t q, const auto& add) {
                                        for (const Arrow& x : left.from(p)) {
                                          for (const Arrow& z : right.from(q, x.second()))
                                            add(Arrow::pair(x.first(), z.second()), x.target, z.target);
                                        }
                                        return left.tags[p] != 0 && right.tags[q] != 0;
                                      }),
                         effort);
}

Automaton intersection(const Automaton& first, const Automaton& second, Effort& effort) {
  return minimised(pair_machine(effort,
                                [&](std::uint32_t p, std::uint32_t q, const auto& add) {
                                  for (const Arrow& x : first.from(p)) {
                                    for (const Arrow& y : second.from(q, x.first())) {
                                      if (y.label == x.label) add(x.label, x.target, y.target);
                                    }
                                  }
                                  return first.tags[p] != 0 && second.tags[q] != 0;
                                }),
                   effort);
}

Automaton projection(const Automaton& pairs, Effort& effort) {
  Automaton machine = pairs;
  for (Arrow& arrow : machine.arrows) arrow.label = Arrow::pair(arrow.first(), arrow.first());
  return without_padding(machine, effort);
}

std::vector<Letters> access_words(const Automaton& automaton) {
  std::vector<Letters> words(1);
  for (std::uint32_t s = 0; s < automaton.size(); ++s) {
    for (const Arrow& arrow : automaton.from(s)) {
      if (arrow.target == words.size()) words.push_back(words[s] + static_cast<Letter>(arrow.first()));
    }
  }
  return words;
}

Acceptor::Acceptor(const Automaton& automaton, unsigned letters)
    : letters_(letters), size_(automaton.size() + 1), table_(std::size_t{size_} * letters) {
  for (std::uint32_t s = 0; s < automaton.size(); ++s) {
    for (const Arrow& arrow : automaton.from(s))
      table_[(std::size_t{s} + 1) * letters + arrow.first()] = arrow.target + 1;
  }
}

}  // namespace britton::detail
