#include "host/automata/rules.hpp"

#include <numeric>

namespace britton::detail {

Rules::Rules(unsigned letters, std::vector<Equation> rules, Effort& effort)
    : letters_(letters), rules_(std::move(rules)), nodes_(1), moves_(letters) {
  // The trie grows a level at a time, so the row of a node's suffix is finished before the node is made.
  List reached(rules_.size());
  List growing(rules_.size());
  std::iota(growing.begin(), growing.end(), 0);
  for (std::uint32_t depth = 0; !growing.empty(); ++depth) {
    const auto level = static_cast<std::uint32_t>(nodes_.size());
    for (const std::uint32_t rule : growing) {
      const std::uint32_t parent = reached[rule];
      const Letter x = rules_[rule].left[depth];
      std::uint32_t& move = moves_[std::size_t{parent} * letters + x];
      if (move < level) {
        const std::uint32_t suffix = std::exchange(move, static_cast<std::uint32_t>(nodes_.size()));
        nodes_.push_back({depth + 1, parent, suffix, 0, nodes_[parent].child, nowhere, x});
        nodes_[parent].child = move;
      }
      reached[rule] = move;
      if (rules_[rule].left.size() == depth + 1) nodes_[move].rule = rule;
    }
    effort.spend(3 * growing.size() + (nodes_.size() - level) * (6 + letters / 2));
    if (nodes_.size() * (letters + sizeof(Node) / 4) > effort.most_words() / 2)
      throw TooLarge("the rules filled their table (--max-states)");
    moves_.resize(nodes_.size() * letters);
    for (std::size_t node = level; node < nodes_.size(); ++node)
      std::copy_n(&moves_[std::size_t{nodes_[node].suffix} * letters], letters, &moves_[node * letters]);
    std::erase_if(growing, [&](std::uint32_t rule) { return rules_[rule].left.size() == depth + 1; });
  }
  List targets(nodes_.size());
  for (std::uint32_t node = 1; node < nodes_.size(); ++node) {
    const std::uint32_t shorter = targets[nodes_[node].suffix];
    targets[node] = shorter >= matched             ? shorter
                    : nodes_[node].rule != nowhere ? matched + nodes_[node].rule
                                                   : node;
  }
  for (std::uint32_t& move : moves_) move = targets[move];
}

bool Rules::reduce(Letters& word, List& states, Effort& effort, std::size_t longest) const {
  // The letters before `top` are irreducible, and those from `next` on are still to be read.
  std::size_t top = 0;
  std::size_t next = 0;
  std::size_t end = word.size();
  if (states.size() <= end) states.resize(end + 1);
  Letter* letters = word.data();
  std::uint64_t read = end;
  for (std::uint32_t state = states[0] = 0; next < end;) {
    const Letter x = letters[next++];
    state = step(state, x);
    if (state < matched) {
      letters[top++] = x;
      states[top] = state;
      continue;
    }
    const auto& [left, right] = rules_[state - matched];
    top -= left.size() - 1;
    state = states[top];
    if (next - top < right.size()) {
      if (end - (next - top) > longest) {
        word.replace(top, next - top, right);
        effort.spend(read / 2);
        return false;
      }
      const std::size_t gap = right.size() + end / 2;
      letters = word.insert(next, gap, 0).data();
      next += gap;
      end += gap;
      states.resize(std::max(states.size(), end + 1));
    }
    next -= right.size();
    std::copy(right.begin(), right.end(), letters + next);
    read += 4 + right.size();
    if (read >> 18 != 0) effort.spend(std::exchange(read, 0) / 2);
  }
  word.resize(top);
  effort.spend(3 + read / 2);
  return true;
}

bool Rules::is_redundant(std::uint32_t rule) const {
  std::uint32_t state = 0;
  for (const Letter x : rules_[rule].left) {
    state = step(state, x);
    if (state >= matched) break;
  }
  return state != matched + rule;
}

Automaton Rules::irreducible_words() const {
  Automaton words;
  for (std::uint32_t state = 0; state < nodes_.size(); ++state) {
    for (Letter x = 0; x < letters_; ++x) {
      if (step(state, x) < matched) words.arrows.push_back({Arrow::pair(x, x), step(state, x)});
    }
    words.end_state(1);
  }
  return trimmed(words);
}

}  // namespace britton::detail
