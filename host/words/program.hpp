// Defines straight-line programs, in which every word is a product of powers of generators and of earlier
// words. That is how a word of astronomical length is held in little space.
#pragma once

#include <algorithm>
#include <functional>
#include <new>
#include <numeric>
#include <span>
#include <vector>

#include "host/numbers/circuit.hpp"
#include "host/words/alphabet.hpp"

namespace britton::detail {

/// symbol^exponent
struct Syllable {
  Syllable() = default;
  Syllable(Symbol base, Int power) : exponent{power.low, power.high}, symbol(base) {}

  // The symbol lies in the exponent's padding, so a syllable is passed in two registers.
  [[no_unique_address]] Int exponent;
  Symbol symbol = 0;

  [[nodiscard]] Syllable inverse() const { return {symbol, -exponent}; }
  bool operator==(const Syllable&) const = default;
};

using Word = std::vector<Syllable>;
using WordView = std::span<const Syllable>;

inline Word inverse(WordView word) {
  Word result;
  result.reserve(word.size());
  for (auto s = word.rbegin(); s != word.rend(); ++s) result.push_back(s->inverse());
  return result;
}

inline Word concatenate(std::initializer_list<WordView> words) {
  Word result;
  result.reserve(
      std::transform_reduce(words.begin(), words.end(), std::size_t{0}, std::plus(), std::ranges::size));
  for (const WordView word : words) result.insert(result.end(), word.begin(), word.end());
  return result;
}

/// Appends a syllable, and joins it to the last if they have one symbol.
inline void append(Circuit& circuit, Word& word, Syllable syllable) {
  if (!word.empty() && word.back().symbol == syllable.symbol) {
    syllable.exponent = circuit.add(word.back().exponent, syllable.exponent);
    word.pop_back();
  }
  if (!syllable.exponent.is_zero()) word.push_back(syllable);
}

inline void append(Circuit& circuit, Word& word, WordView tail) {
  for (const Syllable& syllable : tail) append(circuit, word, syllable);
}

class Program {
 public:
  explicit Program(Generator rank) : rank_(rank) {}

  [[nodiscard]] Generator rank() const { return rank_; }

  /// The symbol that the next word will get.
  [[nodiscard]] Symbol end() const { return Symbol::word(static_cast<std::uint32_t>(shared_.size())); }

  [[nodiscard]] bool has(Symbol symbol) const {
    return symbol.is_generator() ? symbol.generator() < rank_ : symbol < end();
  }

  [[nodiscard]] std::size_t size() const { return factors_.size() + shared_.size(); }

  /// `factors` must not point into this program.
  Symbol add(WordView factors) {
    assert(std::ranges::all_of(factors, [this](Syllable s) { return has(s.symbol); }));
    const Symbol word = end();
    if (word.word_index() == Symbol::most_words) throw std::bad_alloc();
    try {
      factors_.insert(factors_.end(), factors.begin(), factors.end());
      starts_.push_back(factors_.size());
      shared_.push_back(false);
    } catch (const std::bad_alloc&) {
      truncate(end());  // Or the next word would begin with these factors.
      throw;
    }
    return word;
  }

  /// Valid until the next word is added.
  [[nodiscard]] WordView factors(Symbol word) const {
    assert(word < end());
    const std::size_t i = word.word_index();
    return WordView(factors_).subspan(starts_[i], starts_[i + 1] - starts_[i]);
  }

  /// Those of the word if its exponent is 1, and else the power itself as the only one.
  [[nodiscard]] WordView top_factors(const Syllable& word) const {
    return word.symbol.is_generator() || word.exponent != Int{1} ? WordView(&word, 1) : factors(word.symbol);
  }

  /// A word that may occur more than once is reduced once and remembered; the others are read in place.
  void share(Symbol symbol) {
    if (!symbol.is_generator()) shared_[symbol.word_index()] = true;
  }
  [[nodiscard]] bool is_shared(Symbol word) const { return shared_[word.word_index()]; }

  /// Whether it is a product of generators, or of such products, as an equation is.
  [[nodiscard]] bool is_flat(Syllable word, int depth = 2) const;

  /// Forgets the words from `first` on.
  void truncate(Symbol first) {
    assert(first <= end());
    if (first == end()) return;
    shared_.resize(first.word_index());
    starts_.resize(shared_.size() + 1);
    factors_.resize(starts_.back());
  }

 private:
  Generator rank_;
  Word factors_;
  std::vector<std::size_t> starts_{0};
  std::vector<bool> shared_;
};

/// A word of a program, or with `true` its inverse.
using SignedSymbol = std::pair<Symbol, bool>;

/// All that the words are made of, each after its own parts. What `is_known` is left out, and not looked
/// into.
std::vector<SignedSymbol> signed_parts(const Program& program, WordView words,
                                       const std::function<bool(const SignedSymbol&)>& is_known = {});

/// Writes a word out from the left, and gives `visit` each power of a generator. Returns false as soon as
/// that does, or when more than `steps` words and copies of words have been opened.
template <class Visit>
bool for_each_generator(const Program& program, Syllable word, Visit visit,
                        std::uint64_t steps = ~std::uint64_t{0}) {
  struct Open {
    WordView factors;
    std::int64_t copies;  ///< Still to be read, with the sign of the exponent.
    std::size_t done;
  };
  for (std::vector<Open> open{{{&word, 1}, 1, 0}}; !open.empty();) {
    auto& [factors, copies, done] = open.back();
    if (done == factors.size()) {
      if (steps-- == 0) return false;
      done = 0;
      if ((copies -= copies > 0 ? 1 : -1) == 0) open.pop_back();
      continue;
    }
    const Syllable factor = copies > 0 ? factors[done] : factors[factors.size() - 1 - done].inverse();
    ++done;
    if (factor.exponent.is_zero()) continue;
    if (factor.symbol.is_generator() ? !visit(factor) : !factor.exponent.is_small()) return false;
    if (!factor.symbol.is_generator())
      open.push_back({program.factors(factor.symbol), factor.exponent.low, 0});
  }
  return true;
}

/// What one thread's queries live in.
struct Workspace {
  Workspace(Generator rank, std::int64_t base, const Budget& allowance = Budget())
      : budget(allowance), circuit(base, budget), program(rank) {}
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  Budget budget;
  Circuit circuit;
  Program program;
};

}  // namespace britton::detail
