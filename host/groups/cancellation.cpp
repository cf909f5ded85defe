#include "host/groups/cancellation.hpp"

#include <map>

#include "host/automata/effort.hpp"
#include "host/numbers/ordinary.hpp"
#include "host/words/rotations.hpp"

namespace britton::detail {
namespace {

/// The same as split_freely, where `normal` gives a power its least exponent.
template <class Normal>
Conjugated split(Circuit& circuit, Word word, Normal normal) {
  std::size_t first = 0;
  for (; first + 1 < word.size() && word[first].symbol == word.back().symbol; ++first) {
    word.back() = normal({word[first].symbol, circuit.add(word[first].exponent, word.back().exponent)});
    if (word.back().exponent.is_zero()) word.pop_back();
  }
  const auto middle = word.begin() + static_cast<std::ptrdiff_t>(first);
  return {{word.begin(), middle}, {middle, word.end()}};
}

/// A high power is kept as a power of its period: a new word of the program that is cyclically reduced and no
/// proper power. Two periods are never conjugate, to each other or to an inverse, so powers that could cancel
/// far have the same one. The methods throw Exhausted.
class Canceller {
 public:
  Canceller(Workspace& workspace, std::int64_t first_order)
      : program_(&workspace.program),
        circuit_(&workspace.circuit),
        first_order_(first_order),
        effort_(8 * workspace.program.size() + (1 << 18), 0) {}

  Word core_of(Syllable word) {
    for (const auto& [symbol, is_inverted] : signed_parts(*program_, {&word, 1})) {
      if (forms_.contains(symbol)) continue;
      const WordView factors = program_->factors(symbol);
      forms_[symbol] = product(Word(factors.begin(), factors.end()));
    }
    // The last power may meet the first around the end.
    for (Word core = cyclically(product({word})).core;;) {
      const auto period = std::ranges::find_if_not(core, &Symbol::is_generator, &Syllable::symbol);
      if (period == core.end()) return core;
      Word rotated;
      push(rotated, WordView(period + 1, core.end()));
      push(rotated, WordView(core.begin(), period + 1));
      rotated = cyclically(std::move(rotated)).core;
      if (rotated.size() >= core.size()) return core;
      core = std::move(rotated);
    }
  }

 private:
  [[nodiscard]] Syllable normal(Syllable s) const {
    if (first_order_ != 0 && s.symbol == Symbol(0))
      s.exponent = Int{circuit_->residue(s.exponent, first_order_)};
    return s;
  }

  [[nodiscard]] Conjugated cyclically(Word word) const {
    return split(*circuit_, std::move(word), [this](Syllable s) { return normal(s); });
  }

  [[nodiscard]] Word inverted(WordView word) const {
    Word result = inverse(word);
    for (Syllable& s : result) s = normal(s);
    return result;
  }

  /// How many copies of a period end the word, with their sign. Leaves `end` before them.
  std::int64_t copies_before(const Word& word, std::size_t& end, Symbol period) {
    for (const int sign : {1, -1}) {
      const Word& copy = periods_.at({period, sign < 0});
      std::int64_t count = 0;
      for (; end >= copy.size() &&
             std::ranges::equal(copy, WordView(word).subspan(end - copy.size(), copy.size()));
           end -= copy.size())
        count += sign;
      effort_.spend(copy.size() * static_cast<std::size_t>(1 + sign * count));
      if (count != 0) return count;
    }
    return 0;
  }

  /// Multiplies a reduced word by powers of generators and periods.
  void push(Word& word, WordView more) {
    constexpr std::int64_t few_copies = 16;
    for (Word unread(more.rbegin(), more.rend()); !unread.empty();) {
      effort_.spend(1);
      Syllable s = unread.back();
      unread.pop_back();
      std::size_t end = word.size();
      if (!s.symbol.is_generator())
        s.exponent = circuit_->add(s.exponent, circuit_->integer(copies_before(word, end, s.symbol)));
      if (end > 0 && word[end - 1].symbol == s.symbol)
        s.exponent = circuit_->add(s.exponent, word[--end].exponent);
      word.resize(end);
      s = normal(s);
      if (s.exponent.is_zero()) continue;
      if (s.symbol.is_generator() || !circuit_->less(s.exponent.abs(), Int{few_copies})) {
        word.push_back(s);
        continue;
      }
      const Word& copy = periods_.at({s.symbol, s.exponent.sign() < 0});
      effort_.spend(few_copies * copy.size() / 4);
      for (std::int64_t i = std::abs(s.exponent.low); i > 0; --i)
        unread.insert(unread.end(), copy.rbegin(), copy.rend());
    }
  }

  /// core^n, for a core of two syllables or more.
  Word power_of_period(Word core, Int n) {
    const std::size_t copies = matching_rotations(core, core).size();
    core.resize(core.size() / copies);
    n = detail::product(*circuit_, n, Int{static_cast<std::int64_t>(copies)});
    for (const auto& [key, period] : periods_) {
      effort_.spend(period.size() == core.size() ? 4 * core.size() : 1);
      const std::vector<std::size_t> rotations = matching_rotations(period, core);
      if (rotations.empty()) continue;
      const WordView front = WordView(period).first(rotations[0]);
      return concatenate({inverse(front), Word{{key.first, key.second ? -n : n}}, front});
    }
    const Symbol period = program_->add(core);
    periods_[{period, true}] = inverted(core);
    periods_[{period, false}] = std::move(core);
    return {{period, n}};
  }

  /// Of factors of the program, whose forms are known.
  Word product(const Word& factors) {
    Word word;
    for (const Syllable& factor : factors) {
      if (factor.symbol.is_generator() || factor.exponent.is_zero()) {
        if (!factor.exponent.is_zero()) push(word, {&factor, 1});
        continue;
      }
      const Word& form = forms_.at(factor.symbol);
      if (factor.exponent.abs() == Int{1}) {
        push(word, factor.exponent.sign() > 0 ? form : inverse(form));
        continue;
      }
      effort_.spend(4 * form.size());
      auto [conjugator, core] = cyclically(form);
      if (core.size() == 1) core[0].exponent = detail::product(*circuit_, core[0].exponent, factor.exponent);
      if (core.size() > 1) core = power_of_period(std::move(core), factor.exponent);
      push(word, concatenate({conjugator, core, inverse(conjugator)}));
    }
    return word;
  }

  Program* program_;
  Circuit* circuit_;
  std::int64_t first_order_;
  Effort effort_;
  std::map<Symbol, Word> forms_;
  std::map<SignedSymbol, Word> periods_;
};

}  // namespace

Conjugated split_freely(Circuit& circuit, Word word) {
  return split(circuit, std::move(word), [](Syllable s) { return s; });
}

std::optional<Word> cancel_freely(Workspace& workspace, Syllable word, std::int64_t first_order) {
  try {
    return Canceller(workspace, first_order).core_of(word);
  } catch (const Exhausted&) {
    return std::nullopt;
  }
}

}  // namespace britton::detail
