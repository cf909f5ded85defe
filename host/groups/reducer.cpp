#include "host/groups/reducer.hpp"

#include <tsl/robin_set.h>

#include <algorithm>

#include "host/numbers/ordinary.hpp"

namespace britton::detail {

void Reducer::push_word(WordView word, bool inverted) {
  if (inverted) {
    for (auto s = word.rbegin(); s != word.rend(); ++s) push(s->inverse());
  } else {
    for (const Syllable& s : word) push(s);
  }
}

Word Reducer::product(std::initializer_list<WordView> words) {
  clear();
  for (const WordView word : words) push_word(word);
  return take();
}

Conjugated cyclically_reduced(Reducer& reducer, const Word& word, Symbol stable, Circuit& circuit) {
  const auto is_stable = [stable](const Syllable& s) { return s.symbol == stable; };
  Conjugated result{{}, word};
  auto& [conjugator, core] = result;
  const auto rotate = [&](std::ptrdiff_t count) {
    const WordView front = WordView(result.core).first(static_cast<std::size_t>(count));
    result.conjugator.insert(result.conjugator.end(), front.begin(), front.end());
    result.core = reducer.product({WordView(result.core).subspan(front.size()), front});
  };
  const auto letters = [&] {
    Int count;
    for (const Syllable& s : result.core) count = is_stable(s) ? circuit.add(count, s.exponent.abs()) : count;
    return count;
  };
  // Rotating by half the syllables brings the ends together. If a half is used up, the middle was elsewhere.
  for (Int before = letters(); std::ranges::count_if(core, is_stable) > 1;) {
    const auto first = std::ranges::find_if(core, is_stable);
    const auto last = std::find_if(core.rbegin(), core.rend(), is_stable).base();
    if (first->exponent.sign() == last[-1].exponent.sign()) break;
    rotate(first - core.begin() + (last - first + 1) / 2);
    if (const Int after = letters(); std::exchange(before, after) == after) break;
  }
  const auto first = std::ranges::find_if(core, is_stable);
  if (first == core.end() || first == core.begin()) return result;
  conjugator.insert(conjugator.end(), core.begin(), first);
  Word rotated(first, core.end());
  append(circuit, rotated, WordView(core.begin(), first));
  core = std::move(rotated);
  return result;
}

Syllable ReducingSolver::reduce(Syllable word) {
  return {workspace_->program.add(normal_form(reduced(word))), Int{1}};
}

std::optional<Word> ReducingSolver::conjugator(const Word& /*u*/, const Word& /*v*/) {
  throw std::logic_error("a group lists conjugacy, which its solver lacks");
}

std::optional<Syllable> ReducingSolver::conjugate(WordView us, WordView vs) {
  std::vector<std::pair<Word, Word>> pairs;
  for (std::size_t i = 0; i < us.size(); ++i) pairs.emplace_back(reduced(us[i]), reduced(vs[i]));
  for (const auto& [u, v] : pairs) {
    const std::optional<Word> found = conjugator(u, v);
    if (!found) return std::nullopt;
    const Word z = reducer_->product({*found});
    const auto confirms = [&](const std::pair<Word, Word>& pair) {
      reducer_->clear();
      reducer_->push_word(z, true);
      reducer_->push_word(pair.first);
      reducer_->push_word(z);
      reducer_->push_word(pair.second, true);
      return reducer_->is_identity();
    };
    if (std::ranges::all_of(pairs, confirms)) return Syllable{workspace_->program.add(z), Int{1}};
  }
  if (pairs.size() == 1)
    throw QueryError("the word problem did not confirm a conjugator. This is a bug; please report the query");
  throw Undecided("each pair is conjugate, but lists are decided only in hyperbolic groups");
}

bool ReducingSolver::is_trivial(Syllable word) {
  evaluate(word);
  return reducer_->is_identity();
}

Word ReducingSolver::reduced(Syllable word) {
  evaluate(word);
  return reducer_->take();
}

void ReducingSolver::forget(Symbol first) {
  for (; memo_.size() > first; memo_.pop_back()) memo_syllables_ -= memo_.back() ? memo_.back()->size() : 0;
}

void ReducingSolver::evaluate(Syllable word) {
  remember_parts(word);
  read({&word, 1});
}

bool ReducingSolver::is_read_in_place(Syllable factor) const {
  return !workspace_->program.is_shared(factor.symbol) && factor.exponent.abs() == Int{1};
}

void ReducingSolver::remember_parts(Syllable word) {
  const Program& program = workspace_->program;
  memo_.resize(program.end());
  std::vector<Symbol> needed;
  tsl::robin_set<Symbol> seen;
  for (Word open{word}; !open.empty();) {
    const Syllable factor = open.back();
    open.pop_back();
    if (program.is_generator(factor.symbol) || memo_[factor.symbol] || factor.exponent.is_zero()) continue;
    if (!is_read_in_place(factor)) {
      if (!seen.insert(factor.symbol).second) continue;
      needed.push_back(factor.symbol);
    }
    for (const Syllable& part : program.factors(factor.symbol)) {
      if (!program.is_generator(part.symbol)) open.push_back(part);
    }
  }
  // A word's parts have smaller symbols.
  std::ranges::sort(needed);
  for (const Symbol symbol : needed) {
    read(program.factors(symbol));
    Word value = reducer_->take();
    workspace_->budget.require(&Limits::reduced_length, memo_syllables_ + value.size());
    memo_syllables_ += value.size();
    memo_[symbol] = std::move(value);
  }
}

void ReducingSolver::read(WordView word) {
  struct Rest {
    WordView factors;
    bool inverted;
  };
  const Program& program = workspace_->program;
  Budget& budget = workspace_->budget;
  std::size_t copied = 0;
  reducer_->clear();
  for (std::vector<Rest> open{{word, false}}; !open.empty();) {
    auto& [factors, inverted] = open.back();
    if (factors.empty()) {
      open.pop_back();
      continue;
    }
    const Syllable factor = inverted ? factors.back().inverse() : factors.front();
    factors = factors.subspan(inverted ? 0 : 1, factors.size() - 1);
    budget.poll();
    if (factor.exponent.is_zero()) continue;
    if (program.is_generator(factor.symbol)) {
      reducer_->push(factor);
    } else if (const std::optional<Word>& known = memo_[factor.symbol]) {
      const bool once = factor.exponent.abs() == Int{1};
      const Word raised = once ? Word{} : power(*known, factor.exponent.abs());
      const Word& part = once ? *known : raised;
      // What is copied may cancel, so it gets more room than one reduced word.
      budget.require(&Limits::reduced_length, (copied += part.size()) / 8);
      budget.poll(part.size());
      reducer_->push_word(part, factor.exponent.sign() < 0);
    } else {
      open.push_back({program.factors(factor.symbol), factor.exponent.sign() < 0});
    }
  }
}

// Rotating a reduced word by half brings its ends together (Lemma 67).
Conjugated ReducingSolver::shorten_cyclically(Word word) {
  Conjugated result{{}, std::move(word)};
  while (result.core.size() > 1) {
    const WordView front = WordView(result.core).first(result.core.size() / 2);
    Word rotated = spare_->product({WordView(result.core).subspan(front.size()), front});
    if (rotated.size() >= result.core.size()) break;
    append(workspace_->circuit, result.conjugator, front);
    result.core = std::move(rotated);
  }
  return result;
}

Word ReducingSolver::power(const Word& word, Int exponent) {
  Circuit& circuit = workspace_->circuit;
  const auto [conjugator, core] = shorten_cyclically(word);
  Word result = core;
  if (core.size() == 1) {
    result[0].exponent = product(circuit, core[0].exponent, exponent);
  } else if (!core.empty()) {
    const mpz_class n = to_ordinary(circuit, exponent);
    for (auto bit = mpz_sizeinbase(n.get_mpz_t(), 2) - 1; bit-- > 0;) {
      workspace_->budget.read_clock();
      result = spare_->product(
          {result, result, mpz_tstbit(n.get_mpz_t(), bit) != 0 ? WordView(core) : WordView()});
      workspace_->budget.require(&Limits::reduced_length, result.size());
    }
  }
  return spare_->product({conjugator, result, inverse(conjugator)});
}

}  // namespace britton::detail
