// Conjugacy and centralisers for lists that generate a finite group.
//
// Such a list has a short conjugate. For short u and v the shortlex words g with u g = g v are a regular
// language: where the left multiplier of u agrees with the right multiplier of v. It can be tested for
// emptiness, and for u = v its loops give generators. The automata grow fast with the lengths, so this has a
// limit on its effort.
#pragma once

#include "host/groups/hyperbolic/elements.hpp"

namespace britton::detail {

class Torsion {
 public:
  /// Each question may take the effort that `allowance` gives.
  Torsion(ElementArithmetic& arithmetic, const Structure& structure, std::function<Effort()> allowance);

  /// These throw Undecided if the allowance runs out.
  std::optional<Element> conjugator(const Elements& us, const Elements& vs);
  Elements centraliser(const Elements& us);

 private:
  Element shortener(Elements list);
  Automaton left_multiplier(Letter x);
  Automaton conjugators(const Elements& us, const Elements& vs);

  ElementArithmetic* group_;
  const Structure* structure_;
  std::function<Effort()> allowance_;
  Effort effort_{0, 0};
  WordMultipliers left_;
  WordMultipliers right_;
};

}  // namespace britton::detail
