#include "host/families/baumslag/solitar_chain.hpp"

#include <fmt/format.h>

#include "host/families/baumslag/affine_frames.hpp"
#include "host/families/baumslag/normal_form.hpp"
#include "host/families/baumslag/solitar_arithmetic.hpp"

namespace britton::detail {
namespace {

/// After b^i, the letters a and t are x(i) and x(i+1).
Word chain_word(Circuit& circuit, WordView word) {
  Word result;
  std::int64_t level = 0;
  for (const Syllable& s : word) {
    if (s.symbol == gen_b) {
      level += s.exponent.low;
    } else {
      append(circuit, result, {static_cast<Generator>(level + (s.symbol == gen_t ? 1 : 0)), s.exponent});
    }
  }
  return result;
}

class ChainStack final : public Reducer {
 public:
  ChainStack(Circuit& circuit, const BaumslagShape& shape) : circuit_(&circuit), stack_(circuit, shape) {}

  void clear() override {
    stack_.clear();
    level_ = 0;
  }
  void push(Syllable syllable) override {
    const std::int64_t i = syllable.symbol.generator();
    go_to(std::clamp(level_, i - 1, i));
    stack_.push({i == level_ ? gen_a : gen_t, syllable.exponent});
  }
  bool is_identity() override {
    go_to(0);
    return stack_.is_identity();
  }
  Word take() override { return chain_word(*circuit_, take_image()); }

  /// The element as a Britton-reduced word of G(1,q).
  Word take_image() {
    go_to(0);
    return stack_.take();
  }

 private:
  void go_to(std::int64_t level) {
    if (level != level_) stack_.push({gen_b, Int{level - level_}});
    level_ = level;
  }

  Circuit* circuit_;
  BaumslagStack<AffineFrames> stack_;
  std::int64_t level_ = 0;  ///< The exponent sum of b so far.
};

class ChainSolver final : public ReducingSolver {
 public:
  ChainSolver(Workspace& workspace, const BaumslagShape& shape)
      : ReducingSolver(workspace, std::make_unique<ChainStack>(workspace.circuit, shape),
                       std::make_unique<ChainStack>(workspace.circuit, shape)),
        solitar_(workspace.circuit, shape) {}

 private:
  Word normal_form(Word word) override {
    auto& stack = static_cast<ChainStack&>(reducer());
    stack.clear();
    stack.push_word(word);
    return chain_word(solitar_.circuit, baumslag_normal_form(solitar_, stack.take_image()));
  }

  SolitarArithmetic solitar_;
};

}  // namespace

std::unique_ptr<GroupSpec> chain_group(std::int64_t k, std::int64_t q) {
  const BaumslagShape shape{1, q, true};
  auto group = std::make_unique<GroupSpec>();
  group->name = fmt::format("a chain of {} groups BS(1,{})", k, q);
  std::vector<std::string> names{"x0"};
  for (std::int64_t i = 0; i < k; ++i) {
    names.push_back(fmt::format("x{}", i + 1));
    group->relations.push_back(fmt::format("x{1}*x{0}*x{1}^-1 = x{0}^{2}", i, i + 1, q));
  }
  group->alphabet = Alphabet::with_capitals(std::move(names));
  group->method = fmt::format("Britton reduction in G(1,{}), on power circuits in base {}", q, shape.base());
  group->base = shape.base();
  group->stable_letter = static_cast<Generator>(k);
  group->is_torsion_free = true;
  group->abilities = {Ability::word_problem, Ability::forms, Ability::orders, Ability::drawings,
                      Ability::lengths};
  group->make_solver = [shape](Workspace& workspace) {
    return std::make_unique<ChainSolver>(workspace, shape);
  };
  return group;
}

}  // namespace britton::detail
