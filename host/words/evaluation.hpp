// Takes a word of a program to another group, by one pass over the program.
#pragma once

#include <map>

#include "host/words/program.hpp"

namespace britton::detail {

/// `Group` has identity(), generator(g), and multiply(x, y, n), which makes x into x y^n.
template <class Group>
auto image_in(Group& group, Workspace& workspace, Syllable word) {
  std::map<Symbol, decltype(group.identity())> images;
  const auto product = [&](WordView factors) {
    workspace.budget.poll(factors.size());
    auto result = group.identity();
    for (const Syllable& s : factors) {
      if (s.exponent.is_zero()) continue;
      if (s.symbol.is_generator()) {
        group.multiply(result, group.generator(s.symbol.generator()), s.exponent);
      } else {
        group.multiply(result, images.at(s.symbol), s.exponent);
      }
    }
    return result;
  };
  for (const SignedSymbol& part : signed_parts(workspace.program, {&word, 1})) {
    if (!images.contains(part.first)) images[part.first] = product(workspace.program.factors(part.first));
  }
  return product({&word, 1});
}

}  // namespace britton::detail
