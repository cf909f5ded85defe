#include "host/families/magnus/levels.hpp"

#include "host/groups/cancellation.hpp"
#include "host/numbers/ordinary.hpp"

namespace britton::detail {
namespace {

std::optional<SolitarLevel> solitar_of(const Level& level) {
  const Word& r = level.relator;
  for (std::size_t i = 0; level.rank == 2 && r.size() == 4 && i < 4; ++i) {
    const Int m = r[(i + 1) % 4].exponent;
    const Int n = -r[(i + 3) % 4].exponent;
    const auto fits = [](Int x) { return x.is_small() && std::abs(x.low) >> 31 == 0; };
    if (r[i].exponent != Int{1} || r[(i + 2) % 4].exponent != Int{-1} || !fits(m) || !fits(n)) continue;
    const Generator a = r[(i + 1) % 4].symbol.generator();
    return m.low % n.low == 0 ? SolitarLevel{a, r[i].inverse(), n.low, m.low}
                              : SolitarLevel{a, r[i], m.low, n.low};
  }
  return std::nullopt;
}

}  // namespace

Generator Level::generator_for(Conjugate meaning) {
  const auto [entry, is_new] = generators_.try_emplace(meaning, static_cast<Generator>(meanings.size()));
  if (is_new) meanings.push_back(meaning);
  return entry->second;
}

Levels::Levels(Circuit& circuit, WordView relator) : circuit_(&circuit) {
  add({relator.begin(), relator.end()});
}

Level& Levels::start_query() {
  ++query_;
  used_syllables_ = 0;
  return levels_.front();
}

std::size_t Levels::size() const {
  std::size_t total = 0;
  for (const Level& level : levels_) total += level.meanings.size() + level.relator.size();
  return total;
}

/// A level whose generators stand for those of the relator, which is freely reduced.
Level& Levels::add(Word relator) {
  Level& level = levels_.emplace_back();
  for (const Syllable& s : split_freely(*circuit_, std::move(relator)).core)
    level.relator.emplace_back(level.generator_for({s.symbol.generator()}), s.exponent);
  describe(level);
  return level;
}

/// The relator in the conjugates of its generators by the stable letter.
Level& Levels::add_base(WordView relator, const Descent& descent) {
  Level& level = levels_.emplace_back();
  // Calls visit(power, height) for the powers of the other generators.
  const auto climb = [&](Int height, const auto& visit) {
    for (const Syllable& s : relator) {
      if (s.symbol == descent.first) height = circuit_->add(height, s.exponent);
      if (s.symbol != descent.first) visit(s, height);
    }
  };
  std::optional<Int> lowest;
  climb({}, [&](Syllable s, Int height) {
    if (s.symbol == descent.second) lowest = circuit_->min(lowest.value_or(height), height);
  });
  climb(-lowest.value_or(Int{}), [&](Syllable s, Int height) {
    if (s.symbol == descent.second) level.highest = circuit_->max(level.highest, height);
    level.relator.emplace_back(level.generator_for({s.symbol.generator(), height}), s.exponent);
  });
  describe(level);
  return level;
}

void Levels::describe(Level& level) {
  level.rank = static_cast<Generator>(level.meanings.size());
  level.sums.resize(level.rank);
  level.letters.resize(level.rank);
  for (const Syllable& s : level.relator) {
    const Generator g = s.symbol.generator();
    level.sums[g] = circuit_->add(level.sums[g], s.exponent);
    level.letters[g] = circuit_->add(level.letters[g], s.exponent.abs());
  }
  level.solitar = solitar_of(level);
}

Descent Levels::descent(const Level& level, const std::vector<bool>& kept) const {
  // The generator with the most letters, or the fewest, among those that may serve.
  const auto best = [&](int order, const auto& may_serve) {
    std::optional<Generator> found;
    for (Generator g = 0; g < level.rank; ++g) {
      if (may_serve(g) && (!found || circuit_->compare(level.letters[g], level.letters[*found]) == order))
        found = g;
    }
    return found;
  };
  constexpr int most = 1;
  constexpr int fewest = -1;
  if (const std::optional<Generator> t = best(most, [&](Generator g) { return level.sums[g].is_zero(); }))
    return {true, *t, best(fewest, [&](Generator g) { return g != *t && !(kept[*t] && kept[g]); }).value()};
  const Generator u = best(fewest, [&](Generator g) { return !kept[g]; }).value();
  const Generator v = best(most, [&](Generator g) { return g != u; }).value();
  const mpz_class alpha = to_ordinary(*circuit_, level.sums[u]);
  const mpz_class beta = to_ordinary(*circuit_, level.sums[v]);
  const mpz_class shared = gcd(alpha, beta);
  return {false, u, v, from_ordinary(*circuit_, alpha / shared), from_ordinary(*circuit_, beta / shared)};
}

Word Levels::embedded(WordView word, const Descent& descent, Effort& effort) const {
  const Word of_u{{descent.first, Int{1}}, {descent.second, -descent.beta}};
  const Word of_inverse = inverse(of_u);
  Word image;
  for (const Syllable& s : word) {
    if (s.symbol != descent.first) {
      append(*circuit_, image,
             {s.symbol,
              s.symbol == descent.second ? product(*circuit_, s.exponent, descent.alpha) : s.exponent});
      continue;
    }
    const std::uint64_t copies =
        s.exponent.is_small() ? static_cast<std::uint64_t>(std::abs(s.exponent.low)) : largest_limit;
    circuit_->budget().require(&Limits::reduced_length, image.size() + 2 * copies);
    effort.spend(2 * copies);
    for (std::uint64_t i = 0; i < copies; ++i)
      append(*circuit_, image, s.exponent.sign() > 0 ? of_u : of_inverse);
  }
  return image;
}

Level& Levels::below(Level& level, const Descent& descent, Effort& effort) {
  Level*& next = level.below_[{descent.first, descent.second}];
  if (next != nullptr && next->last_query_ == query_) return *next;
  effort.spend(64 + 8 * level.relator.size());
  Word image = descent.is_extension ? Word{} : embedded(level.relator, descent, effort);
  circuit_->budget().require(&Limits::reduced_length, used_syllables_ += level.relator.size() + image.size());
  if (next == nullptr)
    next = descent.is_extension ? &add_base(level.relator, descent) : &add(std::move(image));
  next->last_query_ = query_;
  return *next;
}

}  // namespace britton::detail
