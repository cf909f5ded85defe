#include "host/groups/hyperbolic/solver.hpp"

#include <tsl/robin_set.h>

#include <cmath>

#include "host/groups/hyperbolic/conjugacy.hpp"
#include "host/groups/hyperbolic/knapsack.hpp"
#include "host/numbers/ordinary.hpp"
#include "host/words/letters.hpp"
#include "kernels/launch/machine.hpp"

namespace britton::detail {
namespace {

using Node = Grammar::Node;

/// Words up to this length are always read, and printed, letter by letter.
constexpr std::size_t short_length = 1000;

/// Whether a word repeats itself so much that definitions print it shorter.
bool is_repetitive(LettersView word) {
  constexpr std::size_t block = 64;
  if (word.size() <= short_length) return false;
  tsl::robin_set<LettersView> blocks;
  for (std::size_t i = 0; i < word.size(); i += block) blocks.insert(word.substr(i, block));
  return 2 * blocks.size() * block < word.size();
}

/// All that is built on the grammar, and so is thrown away with it.
struct Compressed {
  Compressed(const Automatic& automatic, const std::vector<Letters>& differences, ShortlexStack& shortlex,
             Budget& budget, const Effort& allowance)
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

class AutomaticSolver final : public Solver {
 public:
  AutomaticSolver(Workspace& workspace, std::shared_ptr<const Automatic> automatic,
                  std::vector<Word> relators, Effort allowance)
      : workspace_(&workspace),
        automatic_(std::move(automatic)),
        relators_(std::move(relators)),
        allowance_(std::move(allowance)),
        shortlex_(automatic_->structure) {}

  bool is_trivial(Syllable word) override { return length(word) == 0; }

  bool is_trivial(std::string_view letters) override {
    const Syllable word = add_letters(workspace_->program, letters);
    const bool verdict = is_trivial(word);
    forget(word.symbol);
    workspace_->program.truncate(word.symbol);
    return verdict;
  }

  mpz_class length(Syllable word) override {
    return reads_plainly(word) ? mpz_class(shortlex_.word().size()) : grammar().length(form(word));
  }

  Syllable reduce(Syllable word) override {
    if (!reads_plainly(word)) return to_program(form(word));
    const Letters letters(shortlex_.word());
    return is_repetitive(letters) && thin_bigons() != nullptr ? to_program(grammar().word(letters))
                                                              : to_program(letters);
  }

  Word multiply(WordView u, WordView v) override {
    Program& program = workspace_->program;
    const WordView factors = program.factors(reduce({program.add(concatenate({u, v})), Int{1}}).symbol);
    return {factors.begin(), factors.end()};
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
    for (const Word& relator : relators_) {
      rows.emplace_back(workspace_->program.rank());
      for (const Syllable& s : relator) rows.back()[s.symbol] += s.exponent.low;
    }
    for (const Element g : list) rows.push_back(exponent_sums(g.word));
    if (!is_in_lattice(exponent_sums(form(target)), std::move(rows))) return std::nullopt;
    return solve_knapsack(compressed().axes, automatic_->structure, element(target), list, allowance_);
  }

  void forget(Symbol first) override {
    sizes_.resize(std::min<std::size_t>(sizes_.size(), first));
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

  const std::vector<Letters>* thin_bigons() { return automatic_->thin_bigons(workspace_->budget.stop()); }

  Compressed& compressed() {
    if (has_garbage_) drop_garbage();
    if (compressed_) return *compressed_;
    const std::vector<Letters>* differences = thin_bigons();
    if (differences == nullptr)
      throw QueryError("this needs a hyperbolic group, and the group is " + automatic_->why_unproved());
    first_contents_ = 0;
    return *(compressed_ = std::make_unique<Compressed>(*automatic_, *differences, shortlex_,
                                                        workspace_->budget, allowance_));
  }
  Grammar& grammar() { return compressed().grammar; }

  /// At least the number of steps that writing a power out takes.
  double size(Syllable power) {
    const Program& program = workspace_->program;
    const auto known = [&](const Syllable& s) {
      const double count = s.exponent.is_small() ? std::abs(static_cast<double>(s.exponent.low)) : HUGE_VAL;
      return count == 0 ? 1 : count * sizes_[s.symbol];
    };
    while (sizes_.size() <= power.symbol) {
      double total = 1;
      if (const auto next = static_cast<Symbol>(sizes_.size()); !program.is_generator(next)) {
        for (const Syllable& factor : program.factors(next)) total += known(factor);
      }
      sizes_.push_back(total);
    }
    return known(power);
  }

  /// Writes the word out into shortlex_, unless that is much longer than its program or it runs into long
  /// ladders.
  bool reads_plainly(Syllable word) {
    const double letters = size(word);
    const double own =
        workspace_->program.is_generator(word.symbol) ? 0 : static_cast<double>(workspace_->program.size());
    const double most = 16 * static_cast<double>(workspace_->budget.limits().reduced_length);
    if (letters > std::max(static_cast<double>(short_length), 8 * own) &&
        (letters > most || thin_bigons() != nullptr))
      return false;
    shortlex_.clear();
    std::uint64_t rewritten = 0;
    return for_each_generator(workspace_->program, word, [&](Syllable power) {
      const Letter x = automatic_->letter(power);
      for (std::int64_t i = magnitude(power.exponent.low); i > 0; --i) {
        const std::size_t changed = shortlex_.push(x);
        workspace_->budget.poll(1 + changed);
        rewritten += changed;
      }
      return static_cast<double>(rewritten) < 64 * (letters + short_length) || thin_bigons() == nullptr;
    });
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
      const bool is_generator = workspace_->program.is_generator(factor.symbol);
      if (factor.exponent.is_zero()) continue;
      if (is_generator && workspace_->circuit.less(factor.exponent.abs(), Int{piece})) {
        letters.append(static_cast<std::size_t>(magnitude(factor.exponent.low)), automatic_->letter(factor));
        if (letters.size() >= piece) flush();
        continue;
      }
      flush();
      const Node base = is_generator
                            ? state.grammar.word(shortlex_.reduce({}, Letters{automatic_->letter(factor)}))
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
    if (!exponent.is_small() && grammar().length(base) <= short_length) {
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

  /// The nodes under a root, in an order that depends on its word alone, each after its children.
  std::vector<Node> parts(Node root, std::size_t longer_than) {
    std::vector<Node> order;
    tsl::robin_set<Node> seen;
    for (std::vector<std::pair<Node, std::size_t>> open{{root, 0}}; !open.empty();) {
      auto& [x, next] = open.back();
      if (next == grammar().arity(x)) {
        order.push_back(x);
        open.pop_back();
      } else if (const Node child = grammar().bare(grammar().item(x, next++).node);
                 grammar().length(child) > longer_than && seen.insert(child).second) {
        open.emplace_back(child, 0);
      }
    }
    return order;
  }

  Integers exponent_sums(Node root) {
    tsl::robin_map<Node, Integers> sums;
    for (const Node x : parts(root, 0)) {
      Integers sum(workspace_->program.rank());
      if (grammar().is_letter(x))
        sum[automatic_->syllables[x].symbol] = automatic_->syllables[x].exponent.low;
      for (std::size_t i = 0; i < grammar().arity(x); ++i) {
        const Grammar::Item item = grammar().item(x, i);
        for (std::size_t g = 0; g < sum.size(); ++g)
          sum[g] += grammar().count(item) * sums.at(grammar().bare(item.node))[g];
      }
      sums[x] = std::move(sum);
    }
    return sums.at(root);
  }

  void append_letters(Word& word, LettersView letters) {
    for (const Letter x : letters) append(workspace_->circuit, word, automatic_->syllables[x]);
  }

  Syllable to_program(LettersView letters) {
    Word word;
    append_letters(word, letters);
    return {workspace_->program.add(word), Int{1}};
  }

  Syllable to_program(Node root) {
    constexpr std::size_t longest_written = std::size_t{1} << 24;
    constexpr std::size_t longest_in_place = 24;
    if (grammar().length(root) <= longest_written) {
      const Letters letters = grammar().expand(root);
      if (!is_repetitive(letters)) return to_program(letters);
    }
    tsl::robin_map<Node, Symbol> symbols;
    for (const Node x : parts(root, longest_in_place)) {
      Word word;
      for (std::size_t i = 0; i < grammar().arity(x); ++i) {
        const Grammar::Item item = grammar().item(x, i);
        const Node child = grammar().bare(item.node);
        const Int count = from_ordinary(workspace_->circuit, grammar().count(item));
        if (grammar().is_letter(child)) {
          const Syllable letter = automatic_->syllables[child];
          append(workspace_->circuit, word, {letter.symbol, letter.exponent.sign() < 0 ? -count : count});
        } else if (symbols.contains(child) || item.count > 1) {
          if (!symbols.contains(child)) symbols[child] = to_program(grammar().expand(child)).symbol;
          word.emplace_back(symbols.at(child), count);
        } else {
          append_letters(word, grammar().expand(child));
        }
      }
      compressed().forms[{symbols[x] = workspace_->program.add(word), false}] = x;
    }
    return {symbols.at(root), Int{1}};
  }

  Workspace* workspace_;
  std::shared_ptr<const Automatic> automatic_;
  std::vector<Word> relators_;
  Effort allowance_;
  ShortlexStack shortlex_;
  std::vector<double> sizes_;  ///< By symbol.
  std::unique_ptr<Compressed> compressed_;
  std::size_t first_contents_ = 0;
  bool has_garbage_ = false;  ///< It is dropped by the next query, whose budget pays for that.
};

}  // namespace

std::unique_ptr<Solver> automatic_solver(Workspace& workspace, std::shared_ptr<const Automatic> automatic,
                                         std::vector<Word> relators, Effort allowance) {
  return std::make_unique<AutomaticSolver>(workspace, std::move(automatic), std::move(relators),
                                           std::move(allowance));
}

}  // namespace britton::detail
