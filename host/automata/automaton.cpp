#include "host/automata/automaton.hpp"

#include <numeric>

namespace britton::detail {
namespace {

/// The states from which an accepting one can be reached.
std::vector<bool> live_states(const Automaton& automaton) {
  const Sources sources(automaton);
  List open;
  std::vector<bool> live(automaton.size());
  for (std::uint32_t s = 0; s < automaton.size(); ++s) {
    live[s] = automaton.tags[s] != 0;
    if (live[s]) open.push_back(s);
  }
  for (std::size_t next = 0; next < open.size(); ++next) {
    for (const std::uint32_t source : sources[open[next]]) {
      if (!live[source]) open.push_back(source);
      live[source] = true;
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

/// Numbers the states by a hash of all that they accept within some letters. Equivalent states share a
/// number. It reads the arrows in order, and so is several times as quick as the refinement that it mostly
/// spares.
List likely_classes(const Automaton& automaton, Effort& effort) {
  List hashes = automaton.tags;
  List next(automaton.size());
  tsl::robin_map<std::uint32_t, std::uint32_t, WordHash> numbers;
  for (std::size_t before = 0;; before = numbers.size()) {
    for (int round = 0; round < 6; ++round, hashes.swap(next)) {
      effort.spend(automaton.size() + automaton.arrows.size() / 3);
      for (std::uint32_t s = 0; s < automaton.size(); ++s) {
        std::uint64_t hash = automaton.tags[s];
        for (const Arrow& arrow : automaton.from(s))
          hash += mix_hash(std::uint64_t{arrow.label + 1} << 32, hashes[arrow.target]);
        next[s] = static_cast<std::uint32_t>(mix_hash(1, static_cast<std::int64_t>(hash)));
      }
    }
    numbers.clear();
    effort.spend(2 * std::size_t{automaton.size()});
    for (std::uint32_t s = 0; s < automaton.size(); ++s)
      next[s] = numbers.try_emplace(hashes[s], static_cast<std::uint32_t>(numbers.size())).first->second;
    if (numbers.size() <= before + automaton.size() / 256) return next;
  }
}

/// Moore's refinement. A round looks only at the states with an arrow to one that has changed its class, so
/// an automaton that is one long chain does not cost its size in each of its many rounds.
List equivalence_classes(const Automaton& automaton, Effort& effort) {
  std::optional<Sources> sources;
  List classes = likely_classes(automaton, effort);
  List class_sizes(std::ranges::max(classes) + 1);
  for (const std::uint32_t number : classes) ++class_sizes[number];
  List open(automaton.size());
  std::iota(open.begin(), open.end(), 0);
  std::vector<bool> is_open(automaton.size());
  List signature;
  while (!open.empty()) {
    // The open states of a class with one signature are a part, and leave the class together.
    ListTable signatures;
    List parts(open.size());
    List part_sizes;
    for (std::size_t i = 0; i < open.size(); ++i) {
      const std::uint32_t s = open[i];
      signature.assign({classes[s], automaton.tags[s]});
      for (const Arrow& arrow : automaton.from(s)) {
        signature.push_back(arrow.label);
        signature.push_back(classes[arrow.target]);
      }
      effort.spend(8 + signature.size());
      parts[i] = signatures.number(signature);
      part_sizes.resize(signatures.size());
      ++part_sizes[parts[i]];
      --class_sizes[classes[s]];
      is_open[s] = false;
    }
    // Of a class that all would leave, the largest part stays.
    List targets(part_sizes.size());
    List order(part_sizes.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, std::greater(), [&](std::uint32_t part) { return part_sizes[part]; });
    for (const std::uint32_t part : order) {
      targets[part] = signatures[part][0];
      if (class_sizes[targets[part]] != 0) {
        targets[part] = static_cast<std::uint32_t>(class_sizes.size());
        class_sizes.push_back(0);
      }
      class_sizes[targets[part]] = part_sizes[part];
    }
    const List looked_at = std::exchange(open, {});
    for (std::size_t i = 0; i < looked_at.size(); ++i) {
      if (std::exchange(classes[looked_at[i]], targets[parts[i]]) == targets[parts[i]]) continue;
      if (!sources) sources.emplace(automaton);
      for (const std::uint32_t source : (*sources)[looked_at[i]]) {
        if (!is_open[source]) open.push_back(source);
        is_open[source] = true;
      }
    }
  }
  return classes;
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
    effort.hold(subsets.size(), subsets.items() + 2 * result.arrows.size());
    arrows.clear();
    for (const std::uint32_t member : subsets[s]) expand(member, arrows);
    const bool accepted = std::ranges::any_of(subsets[s], accepts);
    effort.spend(24 + 3 * subsets[s].size() + 6 * arrows.size());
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

/// Determinises a machine in which arrows of pure padding only lead on to acceptance.
Automaton without_padding(const Automaton& machine, Effort& effort) {
  const std::uint32_t silent = Arrow::pair(padding, padding);
  effort.spend(4 * (machine.size() + machine.arrows.size()));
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

Sources::Sources(const Automaton& automaton)
    : starts_(automaton.size() + 1), sources_(automaton.arrows.size()) {
  for (const Arrow& arrow : automaton.arrows) ++starts_[arrow.target];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (std::uint32_t s = 0; s < automaton.size(); ++s) {
    for (const Arrow& arrow : automaton.from(s)) sources_[--starts_[arrow.target]] = s;
  }
}

std::span<const Arrow> Automaton::from(std::uint32_t state, unsigned x) const {
  const std::span<const Arrow> all = from(state);
  return {std::ranges::lower_bound(all, x, {}, &Arrow::first),
          std::ranges::upper_bound(all, x, {}, &Arrow::first)};
}

Automaton trimmed(const Automaton& automaton) {
  const std::vector<bool> live = live_states(automaton);
  List classes(automaton.size());
  for (std::uint32_t s = 0; s < automaton.size(); ++s) classes[s] = live[s] ? s : nowhere;
  return quotient(automaton, classes);
}

Automaton minimised(const Automaton& automaton, Effort& effort) {
  effort.spend(4 * (automaton.size() + automaton.arrows.size()));
  const Automaton trim = trimmed(automaton);
  return quotient(trim, equivalence_classes(trim, effort));
}

Automaton restricted(Automaton automaton, std::uint32_t tag, Effort& effort) {
  for (std::uint32_t& own : automaton.tags) own = own == tag ? 1 : 0;
  return minimised(automaton, effort);
}

Automaton composite(const Automaton& first, const Automaton& second, Effort& effort) {
  Automaton left = with_padding(first);
  const Automaton right = with_padding(second);
  // The arrows of the left state, by their second letters, meet those of the right one in a single pass.
  const auto middle = [](const Arrow& arrow) { return arrow.second() << 8 | arrow.first(); };
  for (std::uint32_t s = 0; s < left.size(); ++s)
    std::ranges::sort(std::span(left.arrows).subspan(left.starts[s], left.from(s).size()), {}, middle);
  const auto expand = [&](std::uint32_t p, std::uint32_t q, const auto& add) {
    const std::span<const Arrow> onward = right.from(q);
    effort.spend(8 + (left.from(p).size() + onward.size()) / 2);
    auto first_z = onward.begin();
    for (const Arrow& x : left.from(p)) {
      while (first_z != onward.end() && first_z->first() < x.second()) ++first_z;
      for (auto z = first_z; z != onward.end() && z->first() == x.second(); ++z)
        add(Arrow::pair(x.first(), z->second()), x.target, z->target);
    }
    return left.tags[p] != 0 && right.tags[q] != 0;
  };
  return without_padding(pair_machine(effort, expand), effort);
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
