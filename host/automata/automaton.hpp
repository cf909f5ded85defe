// Provides deterministic finite automata that read one word, or two words in step.
#pragma once

#include <optional>

#include "host/automata/effort.hpp"
#include "host/automata/letters.hpp"
#include "host/automata/list_table.hpp"

namespace britton::detail {

/// Follows the end of the shorter of two words.
inline constexpr unsigned padding = 255;

struct Arrow {
  std::uint32_t label = 0;  ///< Two letters. An automaton on one word has it on both tapes.
  std::uint32_t target = 0;

  static std::uint32_t pair(unsigned x, unsigned y) { return x << 8 | y; }
  [[nodiscard]] unsigned first() const { return label >> 8; }
  [[nodiscard]] unsigned second() const { return label & 255; }
  auto operator<=>(const Arrow&) const = default;
};

/// State 0 is the start. States are added in order, each after its arrows, which are sorted by label.
struct Automaton {
  std::vector<Arrow> arrows;
  std::vector<std::size_t> starts{0};
  List tags;  ///< 0 rejects; the others tell accepting states apart.

  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(tags.size()); }
  [[nodiscard]] std::span<const Arrow> from(std::uint32_t state) const {
    return std::span(arrows).subspan(starts[state], starts[state + 1] - starts[state]);
  }
  /// Those that read x on the first tape.
  [[nodiscard]] std::span<const Arrow> from(std::uint32_t state, unsigned x) const;

  void end_state(std::uint32_t tag) {
    starts.push_back(arrows.size());
    tags.push_back(tag);
  }
  bool operator==(const Automaton&) const = default;
};

/// For each state, the states with an arrow to it.
class Sources {
 public:
  explicit Sources(const Automaton& automaton);

  ListView operator[](std::uint32_t state) const {
    return ListView(sources_).subspan(starts_[state], starts_[state + 1] - starts_[state]);
  }

 private:
  std::vector<std::size_t> starts_;
  List sources_;
};

/// The machine, not deterministic, whose states are pairs. It starts at (0, 0). `expand(p, q, add)` calls
/// `add(label, p', q')` for each arrow of a pair, and returns whether the pair accepts.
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
    effort.spend(6);
  };
  for (std::size_t s = 0; s < pairs.size(); ++s) {
    effort.hold(pairs.size(), 2 * result.arrows.size());
    const auto [p, q] = pairs[s];
    result.end_state(expand(p, q, add) ? 1 : 0);
  }
  return result;
}

/// Without dead states. It need not be deterministic, and its arrows stay in their order.
Automaton trimmed(const Automaton& automaton);

/// Without dead states, and numbered breadth first: equal languages give equal automata.
Automaton minimised(const Automaton& automaton, Effort& effort);

/// Accepts only at this tag.
Automaton restricted(Automaton automaton, std::uint32_t tag, Effort& effort);

/// The pairs (u, w) with (u, v) in the first and (v, w) in the second.
Automaton composite(const Automaton& first, const Automaton& second, Effort& effort);

Automaton intersection(const Automaton& first, const Automaton& second, Effort& effort);

/// The first words of the pairs.
Automaton projection(const Automaton& pairs, Effort& effort);

/// For each state of a minimised automaton, the first word of the least pair that leads there.
std::vector<Letters> access_words(const Automaton& automaton);

/// An automaton on one word that accepts wherever it is alive, as a table. State 0 is dead and 1 is the
/// start.
class Acceptor {
 public:
  static constexpr std::uint32_t start = 1;

  Acceptor(const Automaton& automaton, unsigned letters);

  /// With the dead state.
  [[nodiscard]] std::uint32_t size() const { return size_; }
  [[nodiscard]] std::uint32_t step(std::uint32_t state, unsigned x) const {
    return table_[std::size_t{state} * letters_ + x];
  }

 private:
  unsigned letters_;
  std::uint32_t size_;
  List table_;
};

}  // namespace britton::detail
