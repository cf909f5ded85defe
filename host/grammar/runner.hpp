// Runs an automaton over the words of a grammar without writing them out.
#pragma once

#include <functional>

#include "host/base/recursive.hpp"
#include "host/grammar/grammar.hpp"

namespace britton::detail {

/// A deterministic automaton run over nodes, with a memo. State 0 is dead.
class Runner {
 public:
  using Step = std::function<std::uint32_t(std::uint32_t, unsigned)>;

  Runner(Grammar& grammar, Step step) : grammar_(&grammar), step_(std::move(step)) {}

  std::uint32_t run(Grammar::Node x, std::uint32_t state);

  /// Whether all powers of x are alive from the state.
  bool survives_powers(Grammar::Node x, std::uint32_t state);

  /// The length of the longest live prefix of a word that dies.
  mpz_class lifetime(Grammar::Node x, std::uint32_t state);

 private:
  std::uint32_t known(Grammar::Node x, std::uint32_t state);
  Recursive<std::uint32_t> explore(Grammar::Node x, std::uint32_t state);

  Grammar* grammar_;
  Step step_;
  tsl::robin_map<std::uint64_t, std::uint32_t, WordHash> memo_;
};

}  // namespace britton::detail
