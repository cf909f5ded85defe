#include "host/search/hyperbolic/solver.hpp"

#include "host/numbers/ordinary.hpp"
#include "host/search/hyperbolic/conjugacy.hpp"
#include "host/search/hyperbolic/knapsack.hpp"
#include "host/search/hyperbolic/spelling.hpp"
#include "host/words/letters.hpp"
#include "host/words/word_table.hpp"
#include "kernels/launch/machine.hpp"

namespace britton::detail {
namespace {

using Node = Grammar::Node;

/// All that is built on the grammar, and so is thrown away with it.
struct Compressed {
  Compressed(const Automatic& automatic, const std::vector<Letters>& differences, ShortlexStack& shortlex,
             Budget& budget, const std::function<Effort()>& allowance)
      : grammar(automatic.structure.inverses.size(), budget),
        products(grammar, shortlex, differences, automatic.structure.inverses),
        torsion(group, automatic.structure, allowance) {}

  Grammar grammar;
  Products products;
  ElementArithmetic group{products};
  Axes axes{group};
  Torsion torsion;
  HyperbolicConjugacy conjugacy{axes, torsion};
  std::map<SignedSymbol, Node> forms;
};

class HyperbolicSolver final : public ProgramSolver {
 public:
  HyperbolicSolver(Workspace& workspace, const Automatic& automatic, const std::vector<Letters>& differences,
                   const std::vector<Word>& relators, std::function<Effort()> allowance)
      : ProgramSolver(workspace),
        automatic_(&automatic),
        differences_(&differences),
        relators_(&relators),
        allowance_(std::move(allowance)),
        shortlex_(automatic.structure) {}

  bool is_trivial(Syllable word) override { return length(word) == 0; }

  bool is_trivial(std::string_view letters) override {
    start_plainly(letters.size());
    const bool is_read =
        std::ranges::all_of(letters, [this](char letter) { return push(from_letter(letter)); });
    return is_read ? shortlex_.word().empty() : ProgramSolver::is_trivial(letters);
  }

  std::optional<mpz_class> length(Syllable word) override {
    return reads_plainly(word) ? mpz_class(shortlex_.word().size()) : grammar().length(form(word));
  }

  Syllable reduce(Syllable word) override {
    if (!reads_plainly(word)) return to_program(form(word));
    const Letters letters(shortlex_.word());
    return is_repetitive(letters) ? to_program(grammar().word(letters))
                                  : lettering().meaning(*workspace_, letters);
  }

  std::optional<std::uint64_t> order(Syllable word) override {
    const Axis& axis = compressed().axes.axis(element(word));
    return axis.is_finite ? std::optional(axis.power) : std::nullopt;
  }

  std::optional<Syllable> conjugate(WordView us, WordView vs) override {
    const std::optional<Element> z = compressed().conjugacy.conjugator(elements(us), elements(vs));
    return z ? std::optional(to_program(z->word)) : std::nullopt;
  }

  Word centraliser(WordView us) override {
    Word generators;
    for (const Element g : compressed().conjugacy.centraliser(elements(us)))
      generators.push_back(to_program(g.word));
    return generators;
  }

  std::optional<Integers> knapsack(Syllable target, WordView factors) override {
    const Elements list = elements(factors);
    std::vector<Integers> rows;
    for (const Word& relator : *relators_) {
      rows.emplace_back(workspace_->program.rank());
      for (const Syllable& s : relator) rows.back()[s.symbol.generator()] += s.exponent.low;
    }
    for (const Element g : list) rows.push_back(exponent_sums(g.word));
    if (!is_in_lattice(exponent_sums(form(target)), std::move(rows))) return std::nullopt;
    return solve_knapsack(compressed().axes, automatic_->structure, element(target), list, allowance_());
  }

  void forget(Symbol first) override {
    steps_to_write_.forget(first);
    if (!compressed_) return;
    compressed_->forms.erase(compressed_->forms.lower_bound({first, false}), compressed_->forms.end());
    // Nodes are never freed singly. What the first query needed is likely to be needed again.
    const std::uint64_t slack = 4 * std::min(workspace_->budget.limits().circuit, Limits{}.circuit);
    if (first_contents_ == 0) first_contents_ = compressed_->grammar.contents();
    has_garbage_ = compressed_->grammar.contents() > 2 * first_contents_ + slack;
  }

 private:
  /// Starts a new grammar with only the forms of the words that the program still has: those of its
  /// definitions.
  void drop_garbage() {
    has_garbage_ = false;
    const std::unique_ptr<Compressed> old = std::move(compressed_);
    std::vector<Node> roots;
    for (const auto& [word, root] : old->forms) roots.push_back(root);
    grammar().adopt(old->grammar, roots);
    for (auto root = roots.begin(); const auto& entry : old->forms) compressed_->forms[entry.first] = *root++;
  }

  [[nodiscard]] const Lettering& lettering() const { return automatic_->lettering; }

  Compressed& compressed() {
    if (has_garbage_) drop_garbage();
    if (compressed_) return *compressed_;
    first_contents_ = 0;
    return *(compressed_ = std::make_unique<Compressed>(*automatic_, *differences_, shortlex_,
                                                        workspace_->budget, allowance_));
  }
  Grammar& grammar() { return compressed().grammar; }

  /// Writes the word out into shortlex_, unless that is much longer than its program or it runs into long
  /// ladders.
  bool reads_plainly(Syllable word) {
    const double letters = steps_to_write_.of(word);
    const double own = word.symbol.is_generator() ? 0 : static_cast<double>(workspace_->program.size());
    if (letters > std::max(static_cast<double>(short_form), 8 * own)) return false;
    start_plainly(static_cast<std::size_t>(letters));
    return for_each_generator(workspace_->program, word, [this](Syllable power) {
      for (std::int64_t i = magnitude(power.exponent.low); i > 0; --i) {
        if (!push(power)) return false;
      }
      return true;
    });
  }

  void start_plainly(std::size_t letters) {
    shortlex_.clear();
    may_rewrite_ = 64 * static_cast<std::int64_t>(letters + short_form);
  }

  /// Multiplies shortlex_ by the generator or inverse of a power. Returns false once ladders have cost too
  /// much.
  bool push(Syllable power) {
    for (const std::uint32_t x : lettering().images[signed_generator(power)]) {
      const std::size_t changed = shortlex_.push(static_cast<Letter>(x));
      workspace_->budget.poll(1 + changed);
      may_rewrite_ -= static_cast<std::int64_t>(changed);
    }
    return may_rewrite_ > 0;
  }

  Node form(Syllable word) {
    Compressed& state = compressed();
    const Program& program = workspace_->program;
    for (const SignedSymbol& part : signed_parts(
             program, {&word, 1}, [&](const SignedSymbol& key) { return state.forms.contains(key); })) {
      const WordView factors = program.factors(part.first);
      state.forms[part] = part.second ? product(inverse(factors)) : product(factors);
    }
    return product({&word, 1});
  }

  /// The forms of the factors' words must be known. Pieces are joined in a balanced tree, which keeps ladders
  /// cheap.
  Node product(WordView factors) {
    constexpr std::size_t piece = 256;
    Compressed& state = compressed();
    std::vector<Node> row;
    Letters letters;
    const auto flush = [&] {
      if (!letters.empty())
        row.push_back(state.grammar.word(shortlex_.reduce({}, std::exchange(letters, {}))));
    };
    for (const Syllable& factor : factors) {
      const bool is_generator = factor.symbol.is_generator();
      if (factor.exponent.is_zero()) continue;
      if (is_generator && workspace_->circuit.less(factor.exponent.abs(), Int{piece})) {
        lettering().spell(factor, letters);
        if (letters.size() >= piece) flush();
        continue;
      }
      flush();
      if (is_generator) lettering().spell({factor.symbol, Int{factor.exponent.sign()}}, letters);
      const Node base = is_generator ? state.grammar.word(shortlex_.reduce({}, std::exchange(letters, {})))
                                     : state.forms.at({factor.symbol, factor.exponent.sign() < 0});
      row.push_back(state.products.power(base, exponent_for(base, factor.exponent.abs())));
    }
    flush();
    for (std::size_t stride = 1; stride < row.size(); stride *= 2) {
      for (std::size_t i = 0; i + stride < row.size(); i += 2 * stride)
        row[i] = state.products.product(row[i], row[i + stride]);
    }
    return row.empty() ? state.grammar.empty() : row[0];
  }

  /// A short element of finite order may have a tower as its exponent.
  mpz_class exponent_for(Node base, Int exponent) {
    if (!exponent.is_small() && grammar().length(base) <= short_form) {
      const Axis& axis = compressed().axes.axis(compressed().group.from_letters(grammar().expand(base)));
      if (axis.is_finite) return workspace_->circuit.residue(exponent, static_cast<std::int64_t>(axis.power));
    }
    return to_ordinary(workspace_->circuit, exponent);
  }

  Element element(Syllable word) { return {form(word), form(word.inverse())}; }
  Elements elements(WordView words) {
    Elements list;
    for (const Syllable& word : words) list.push_back(element(word));
    return list;
  }

  Integers exponent_sums(Node root) {
    tsl::robin_map<Node, Integers> sums;
    for (const Node x : parts_in_order(grammar(), root, 0)) {
      Integers sum(workspace_->program.rank());
      if (grammar().is_letter(x)) {
        for (const Syllable& s : lettering().meanings[x]) sum[s.symbol.generator()] += s.exponent.low;
      }
      for (std::size_t i = 0; i < grammar().arity(x); ++i) {
        const Grammar::Item item = grammar().item(x, i);
        for (std::size_t g = 0; g < sum.size(); ++g)
          sum[g] += grammar().count(item) * sums.at(grammar().bare(item.node))[g];
      }
      sums[x] = std::move(sum);
    }
    return sums.at(root);
  }

  Syllable to_program(Node root) {
    return write_form(*workspace_, lettering(), grammar(), root, compressed().forms);
  }

  const Automatic* automatic_;
  const std::vector<Letters>* differences_;
  const std::vector<Word>* relators_;
  std::function<Effort()> allowance_;
  ShortlexStack shortlex_;
  std::int64_t may_rewrite_ = 0;
  WrittenLengths steps_to_write_{workspace_->program, 1};
  std::unique_ptr<Compressed> compressed_;
  std::size_t first_contents_ = 0;
  bool has_garbage_ = false;  ///< It is dropped by the next query, whose budget pays for that.
};

}  // namespace

std::unique_ptr<Solver> hyperbolic_solver(Workspace& workspace, const Automatic& automatic,
                                          const std::vector<Letters>& differences,
                                          const std::vector<Word>& relators,
                                          std::function<Effort()> allowance) {
  return std::make_unique<HyperbolicSolver>(workspace, automatic, differences, relators,
                                            std::move(allowance));
}

}  // namespace britton::detail
