#include "host/automata/structure.hpp"

namespace britton::detail {

const Automaton& WordMultipliers::of(const Letters& word, Effort& effort) {
  if (const auto found = known_.find(word); found != known_.end()) return found->second;
  // A power of two in front lets periodic words share their parts.
  const std::size_t front = std::bit_floor(word.size() - 1);
  Automaton automaton =
      word.size() == 1 ? of_letter_(word[0])
                       : composite(of(word.substr(0, front), effort), of(word.substr(front), effort), effort);
  return known_[word] = std::move(automaton);
}

}  // namespace britton::detail
