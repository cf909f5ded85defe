#include "host/families/baumslag/central_powers.hpp"

#include "host/groups/cancellation.hpp"
#include "host/numbers/ordinary.hpp"
#include "host/words/evaluation.hpp"
#include "kernels/baumslag/generators.hpp"

namespace britton::detail {
namespace {

/// BS(1,±1)
struct FlatGroup {
  /// a^k t^h
  struct Motion {
    Int k;
    Int h;
  };

  Circuit* circuit;
  bool t_inverts;

  static Motion identity() { return {}; }
  static Motion generator(Generator g) { return g == gen_a ? Motion{Int{1}, {}} : Motion{{}, Int{1}}; }

  void multiply(Motion& x, Motion y, Int n) const {
    const auto inverts = [&](Motion z) { return t_inverts && circuit->is_odd(z.h); };
    const Int k = inverts(y) ? (circuit->is_odd(n) ? y.k : Int{}) : product(*circuit, y.k, n);
    x = {circuit->add(x.k, inverts(x) ? -k : k), circuit->add(x.h, product(*circuit, y.h, n))};
  }
};

}  // namespace

std::optional<Word> central_power(Circuit& circuit, const BaumslagShape& shape, WordView word, Int n) {
  const FlatGroup flat{&circuit, shape.q < 0};
  FlatGroup::Motion base;
  for (const Syllable& s : word) {
    if (s.symbol == gen_b || (s.symbol == gen_a && circuit.residue(s.exponent, shape.p) != 0))
      return std::nullopt;
    flat.multiply(base, FlatGroup::generator(s.symbol.generator()), s.exponent);
  }
  FlatGroup::Motion raised;
  flat.multiply(raised, base, n);
  Word result;
  append(circuit, result, Word{{gen_a, raised.k}, {gen_t, raised.h}});
  return result;
}

std::optional<bool> is_trivial_by_images(Workspace& workspace, const BaumslagShape& shape, Syllable word) {
  const FlatGroup flat{&workspace.circuit, shape.q < 0};
  const FlatGroup::Motion image = image_in(flat, workspace, word);
  if (!image.k.is_zero() || !image.h.is_zero()) return false;
  const std::optional<Word> core = cancel_freely(workspace, word, shape.p);
  if (!core) return std::nullopt;
  if (!std::ranges::all_of(*core, &Symbol::is_generator, &Syllable::symbol)) return std::nullopt;
  return core->empty();
}

}  // namespace britton::detail
