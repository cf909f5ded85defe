#include "host/families/baumslag/ordinary_solver.hpp"

#include "host/families/baumslag/normal_form.hpp"
#include "host/families/baumslag/ordinary_conjugacy.hpp"
#include "host/families/baumslag/stack.hpp"
#include "host/numbers/ordinary.hpp"

namespace britton::detail {
namespace {

using OrdinaryStack = BaumslagStack<OrdinaryFrames>;

/// What the normal form needs of a SolitarArithmetic.
class OrdinaryArithmetic {
 public:
  OrdinaryArithmetic(Circuit& numbers, SolitarRelation relation)
      : circuit(numbers), relation_(relation), stack_(numbers, relation) {}

  Circuit& circuit;

  Word product(std::initializer_list<WordView> words) { return stack_.product(words); }

  Int retract(Word& word) { return stack_.retract(word); }

  /// Before each letter t^±1 stands the least residue of what cannot pass it.
  Word normal_form(WordView word) {
    Word form;
    mpz_class k;
    for (const Syllable& syllable : word) {
      if (syllable.symbol == gen_a) k += to_ordinary(circuit, syllable.exponent);
      const int sign = syllable.exponent.sign();
      for (Int left = syllable.exponent.abs(); syllable.symbol == gen_t && !left.is_zero();) {
        const long modulus = magnitude(relation_.through(sign).from);
        auto residue = static_cast<long>(mpz_fdiv_ui(k.get_mpz_t(), static_cast<unsigned long>(modulus)));
        if (2 * residue > modulus) residue -= modulus;
        k -= residue;
        const Int steps = relation_.pass(circuit.budget(), k, sign, left);
        append(circuit, form, {gen_a, Int{residue}});
        append(circuit, form, {gen_t, sign > 0 ? steps : -steps});
        left = circuit.subtract(left, steps);
        // Each step costs the length of k, so the limit counts that too.
        circuit.budget().require(&Limits::reduced_length, form.size() * (1 + mpz_size(k.get_mpz_t()) / 1024));
      }
    }
    append(circuit, form, {gen_a, from_ordinary(circuit, k)});
    return form;
  }

 private:
  SolitarRelation relation_;
  OrdinaryStack stack_;
};

class OrdinarySolver final : public ReducingSolver {
 public:
  OrdinarySolver(Workspace& workspace, SolitarRelation relation)
      : ReducingSolver(workspace, std::make_unique<OrdinaryStack>(workspace.circuit, relation),
                       std::make_unique<OrdinaryStack>(workspace.circuit, relation)),
        relation_(relation),
        solitar_(workspace.circuit, relation) {}

  using ReducingSolver::is_trivial;
  bool is_trivial(std::string_view letters) override {
    return static_cast<OrdinaryStack&>(reducer()).is_trivial(letters);
  }

 private:
  Word normal_form(Word word) override { return baumslag_normal_form(solitar_, word); }
  std::optional<Word> conjugator(const Word& u, const Word& v) override {
    return ordinary_conjugator(reducer(), workspace().circuit, relation_, u, v);
  }

  SolitarRelation relation_;
  OrdinaryArithmetic solitar_;
};

}  // namespace

std::unique_ptr<Reducer> ordinary_reducer(Circuit& circuit, std::int64_t m, std::int64_t n) {
  return std::make_unique<OrdinaryStack>(circuit, SolitarRelation{m, n});
}

std::unique_ptr<Solver> ordinary_solver(Workspace& workspace, std::int64_t m, std::int64_t n) {
  return std::make_unique<OrdinarySolver>(workspace, SolitarRelation{m, n});
}

}  // namespace britton::detail
