#include "host/words/program.hpp"

#include <set>

namespace britton::detail {

std::vector<SignedSymbol> signed_parts(const Program& program, WordView words,
                                       const std::function<bool(const SignedSymbol&)>& is_known) {
  std::set<SignedSymbol> parts;
  std::vector<SignedSymbol> open;
  const auto need = [&](const Syllable& factor, bool inverted) {
    if (program.is_generator(factor.symbol) || factor.exponent.is_zero()) return;
    const SignedSymbol part{factor.symbol, inverted != (factor.exponent.sign() < 0)};
    if ((!is_known || !is_known(part)) && parts.insert(part).second) open.push_back(part);
  };
  for (const Syllable& word : words) need(word, false);
  while (!open.empty()) {
    const auto [symbol, inverted] = open.back();
    open.pop_back();
    for (const Syllable& factor : program.factors(symbol)) need(factor, inverted);
  }
  return {parts.begin(), parts.end()};
}

}  // namespace britton::detail
