#include "host/groups/hyperbolic/free_basis.hpp"

#include "host/base/errors.hpp"
#include "host/grammar/runner.hpp"
#include "host/groups/hyperbolic/elements.hpp"
#include "host/numbers/ordinary.hpp"
#include "kernels/launch/machine.hpp"

namespace britton::detail {
namespace {

/// Freely reduced words in a grammar of their own. Generator g is the letter 2 g, and its inverse 2 g + 1.
class FreeWords {
 public:
  explicit FreeWords(Workspace& workspace)
      : grammar(2 * workspace.program.rank(), workspace.budget),
        one{grammar.empty(), grammar.empty()},
        workspace_(&workspace) {}

  Grammar grammar;
  const Element one;

  [[nodiscard]] const mpz_class& length(Element g) const { return grammar.length(g.word); }

  /// How many letters of each cancel in g h.
  [[nodiscard]] mpz_class overlap(Element g, Element h) const {
    return grammar.common_prefix(g.inverse_word, h.word);
  }

  Element multiply(Element g, Element h) {
    const mpz_class lost = overlap(g, h);
    return {grammar.splice(g.word, length(g) - lost, {}, h.word, lost),
            grammar.splice(h.inverse_word, length(h) - lost, {}, g.inverse_word, lost)};
  }

  Element conjugate(Element g, Element z) { return multiply(multiply(z.inverse(), g), z); }

  Element power(Element g, const mpz_class& n) {
    if (n == 1) return g;
    Element result = one;
    for (auto bit = mpz_sizeinbase(n.get_mpz_t(), 2); bit-- > 0;) {
      result = multiply(result, result);
      if (mpz_tstbit(n.get_mpz_t(), bit) != 0) result = multiply(result, g);
    }
    return result;
  }

  Element prefix(Element g, const mpz_class& letters) {
    return {grammar.prefix(g.word, letters), grammar.suffix(g.inverse_word, length(g) - letters)};
  }

  Elements read(WordView words) {
    const Program& program = workspace_->program;
    for (const auto& [symbol, inverted] : signed_parts(program, words)) {
      if (!known_.contains(symbol)) known_[symbol] = product(program.factors(symbol));
    }
    Elements list;
    for (const Syllable& word : words) list.push_back(product({&word, 1}));
    return list;
  }

  /// The word as a program, with these words for the generators.
  Syllable write(Grammar::Node root, const Word& generators) {
    std::map<Grammar::Node, Symbol> symbols;
    const auto syllable = [&](Grammar::Node x, const mpz_class& count) -> Syllable {
      const Int n = from_ordinary(workspace_->circuit, count);
      if (!grammar.is_letter(x)) return {symbols.at(x), n};
      return {generators[x / 2].symbol, (x % 2 == 0) == (generators[x / 2].exponent.sign() > 0) ? n : -n};
    };
    for (const Grammar::Node x : grammar.parts({&root, 1})) {
      Word factors;
      for (std::size_t i = 0; i < grammar.arity(x); ++i)
        factors.push_back(syllable(grammar.item(x, i).node, grammar.count(grammar.item(x, i))));
      symbols[x] = workspace_->program.add(factors);
    }
    return syllable(root, 1);
  }

 private:
  Element product(WordView factors) {
    constexpr std::int64_t short_power = 64;
    Element result = one;
    Letters letters;
    const auto flush = [&] {
      const Grammar::Node word = grammar.word(letters);
      std::ranges::reverse(letters);
      for (Letter& x : letters) x ^= 1;
      result = multiply(result, {word, grammar.word(std::exchange(letters, {}))});
    };
    for (const Syllable& factor : factors) {
      if (factor.exponent.is_zero()) continue;
      const bool is_generator = workspace_->program.is_generator(factor.symbol);
      const bool inverted = factor.exponent.sign() < 0;
      if (is_generator && workspace_->circuit.less(factor.exponent.abs(), Int{short_power})) {
        const auto x = static_cast<Letter>(2 * factor.symbol + (inverted ? 1 : 0));
        for (std::int64_t i = magnitude(factor.exponent.low); i > 0; --i)
          !letters.empty() && letters.back() == (x ^ 1) ? letters.pop_back() : letters.push_back(x);
        continue;
      }
      if (!letters.empty()) flush();
      const Element base =
          is_generator ? Element{2 * factor.symbol, 2 * factor.symbol + 1} : known_.at(factor.symbol);
      result = multiply(result, power(inverted ? base.inverse() : base,
                                      to_ordinary(workspace_->circuit, factor.exponent.abs())));
    }
    flush();
    return result;
  }

  Workspace* workspace_;
  std::map<Symbol, Element> known_;
};

/// The map takes `source`, the first power of a symbol or its inverse, to `value`.
struct Image {
  Element value;
  Syllable source;

  [[nodiscard]] Image inverse() const { return {value.inverse(), source.inverse()}; }
};

class NielsenReduction {
 public:
  NielsenReduction(Workspace& workspace, WordView images) : workspace_(&workspace), words_(workspace) {
    for (const Element value : words_.read(images))
      images_.push_back({value, {static_cast<Symbol>(images_.size()), Int{1}}});
  }

  BasisInverse run() {
    mpz_class letters;
    for (const Image& image : images_) letters += words_.length(image.value);
    const std::size_t most_sweeps = 1024 + words_.grammar.contents();
    for (std::size_t sweeps = 0; sweep(); ++sweeps) {
      if (sweeps > most_sweeps && letters > always_inverted_letters) return {};
      // Most maps are done after a few sweeps.
      for (std::size_t i = 0; i < images_.size() && sweeps % 4 == 3; ++i) strip_letters_around(i);
    }
    Word sources(images_.size());
    for (const auto& [value, source] : images_) {
      if (words_.length(value) == 1)
        sources[value.word / 2] = value.word % 2 == 0 ? source : source.inverse();
    }
    if (std::ranges::count(sources, Syllable{}) > 0) return {std::nullopt, true};
    return {sources};
  }

 private:
  Syllable joined(const Word& factors) { return {workspace_->program.add(factors), Int{1}}; }

  [[nodiscard]] bool precedes(Grammar::Node u, Grammar::Node v) const {
    const Grammar& grammar = words_.grammar;
    const mpz_class shared = grammar.common_prefix(u, v);
    return u != v && grammar.at(u, shared) < grammar.at(v, shared);
  }

  /// For two words of one length: the order of Lyndon and Schupp's proof that Nielsen reduction ends, by the
  /// left halves of a word and of its inverse.
  bool is_lighter(Element g, Element h) {
    const mpz_class half = (words_.length(g) + 1) / 2;
    const auto halves = [&](Element x) {
      std::array nodes{words_.grammar.prefix(x.word, half), words_.grammar.prefix(x.inverse_word, half)};
      if (precedes(nodes[1], nodes[0])) std::swap(nodes[0], nodes[1]);
      return nodes;
    };
    const std::array left = halves(g);
    const std::array right = halves(h);
    return left[0] != right[0] ? precedes(left[0], right[0]) : precedes(left[1], right[1]);
  }

  /// u times the power of v that makes it lightest, if that is not u itself.
  std::optional<Image> lightened(const Image& u, const Image& v) {
    const mpz_class& length = words_.length(v.value);
    const mpz_class lost = words_.overlap(u.value, v.value);
    if (lost == 0 || 2 * lost < length) return std::nullopt;
    // v is c core c^-1.
    const mpz_class c = words_.overlap(v.value, v.value);
    const mpz_class core = length - 2 * c;
    mpz_class n = 1;
    if (lost >= c + core && words_.length(u.value) > c + 2 * core)
      n = (words_.overlap(u.value, words_.power(v.value, words_.length(u.value) / core + 1)) - c) / core;
    const Element product = words_.multiply(u.value, words_.power(v.value, n));
    if (words_.length(product) == words_.length(u.value) && !is_lighter(product, u.value))
      return std::nullopt;
    const Int exponent = from_ordinary(workspace_->circuit, v.source.exponent.sign() * n);
    return Image{product, joined({u.source, {v.source.symbol, exponent}})};
  }

  bool sweep() {
    bool has_moved = false;
    for (Image& u : images_) {
      for (const Image& v : images_) {
        for (int signs = 0; signs < 4 && &u != &v; ++signs) {
          const std::optional<Image> lighter =
              lightened(signs % 2 == 0 ? u : u.inverse(), signs < 2 ? v : v.inverse());
          if (lighter) u = *lighter;
          has_moved = has_moved || lighter;
        }
      }
    }
    return has_moved;
  }

  /// If image i is p x p^-1 for a letter x, all such images with that p generate p F p^-1, where F is free on
  /// their letters. A suffix of p that lies in F can go. So can what follows p at an end of another image, as
  /// far as it lies in F.
  void strip_letters_around(std::size_t i) {
    const mpz_class half = words_.overlap(images_[i].value, images_[i].value);
    if (words_.length(images_[i].value) != 2 * half + 1) return;
    const Element p = words_.prefix(images_[i].value, half);
    Word sources(images_.size());
    std::vector<bool> is_member;
    for (const auto& [value, source] : images_) {
      const Grammar::Node x = words_.conjugate(value, p).word;
      is_member.push_back(words_.grammar.is_letter(x));
      if (is_member.back()) sources[x / 2] = x % 2 == 0 ? source : source.inverse();
    }
    Runner in_f(words_.grammar,
                [&](std::uint32_t, unsigned x) { return sources[x / 2] == Syllable{} ? 0U : 1U; });
    const auto front_in_f = [&](Element g) {
      return in_f.run(g.word, 1) != 0 ? g : words_.prefix(g, in_f.lifetime(g.word, 1));
    };
    const Element tail = front_in_f(p.inverse());
    const Syllable tail_source = tail == words_.one ? Syllable{} : words_.write(tail.word, sources);
    for (std::size_t j = 0; j < images_.size(); ++j) {
      Image& image = images_[j];
      if (is_member[j] && tail != words_.one) {
        image = {words_.conjugate(image.value, words_.conjugate(tail.inverse(), p.inverse())),
                 joined({tail_source, image.source, tail_source.inverse()})};
      }
      for (int end = 0; end < 2 && !is_member[j]; ++end, image = image.inverse()) {
        const Element front = front_in_f(words_.multiply(p.inverse(), image.value));
        const Element shorter = words_.multiply(words_.conjugate(front.inverse(), p.inverse()), image.value);
        if (words_.length(shorter) < words_.length(image.value))
          image = {shorter, joined({words_.write(front.word, sources).inverse(), image.source})};
      }
    }
  }

  Workspace* workspace_;
  FreeWords words_;
  std::vector<Image> images_;
};

}  // namespace

BasisInverse invert_basis(Workspace& workspace, WordView images) {
  if (2 * images.size() > max_letters) return {};
  try {
    return NielsenReduction(workspace, images).run();
  } catch (const LimitError&) {
    return {};  // The map may still be applied, as to an element of finite order with a tower for its
                // exponent.
  }
}

}  // namespace britton::detail
