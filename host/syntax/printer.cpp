#include "host/syntax/printer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <map>

#include "host/numbers/ordinary.hpp"
#include "kernels/launch/machine.hpp"

namespace britton::detail {
namespace {

constexpr std::size_t deepest_brackets = 8;

}  // namespace

Terms printed_terms(Circuit& circuit, Int x) {
  Terms terms = circuit.digits(x);
  const std::span<const std::int64_t> powers = circuit.word_powers();
  Term low;
  auto rest = terms.begin();
  for (; rest != terms.end() && circuit.less(rest->exponent, Int{std::ssize(powers) - 1}); ++rest)
    low.coefficient += rest->coefficient * powers[static_cast<std::size_t>(rest->exponent.low)];
  if (low.coefficient != 0) *--rest = low;
  terms.erase(terms.begin(), rest);
  return terms;
}

/// Decimal is the shorter form of a small or a dense number.
std::optional<std::string> Printer::decimal(Int size) const {
  const std::uint64_t digits =
      std::min<std::uint64_t>(30 + 5 * printed_terms(workspace_->circuit, size).size(), Limits{}.digits - 10);
  const std::optional<mpz_class> value = to_ordinary(workspace_->circuit, size, digits);
  return value ? std::optional(value->get_str()) : std::nullopt;
}

void Printer::count_uses(Int x) {
  for (std::vector<Int> open{x.abs()}; !open.empty();) {
    const Int size = open.back();
    open.pop_back();
    if (size.is_small() || ++numbers_[size].uses > 1) continue;
    for (const Term& term : printed_terms(workspace_->circuit, size)) open.push_back(term.exponent);
  }
}

std::string Printer::define(const std::string& text) {
  std::string name = prefix_ + std::to_string(++defined_);
  definitions_ += fmt::format("{}:={};", name, text);
  return name;
}

/// Gives every exponent below a number its text before the number itself.
const Printer::Number& Printer::spell(Int size) {
  Circuit& circuit = workspace_->circuit;
  for (std::vector<Int> open{size}; !open.empty();) {
    circuit.budget().poll();
    const Int x = open.back();
    if (!numbers_.at(x).text.empty()) {
      open.pop_back();
      continue;
    }
    const Terms terms = printed_terms(circuit, x);
    const std::size_t waiting = open.size();
    for (const Term& term : terms) {
      if (!term.exponent.is_small() && numbers_.at(term.exponent).text.empty()) open.push_back(term.exponent);
    }
    if (open.size() > waiting) continue;

    Number number = numbers_.at(x);
    if (terms.size() == 1 && terms[0].coefficient == 1) {
      std::optional<std::size_t> below = 0;
      Int e = terms[0].exponent;
      for (; e.is_small() && e.low > 1 && circuit.shift(Int{1}, circuit.valuation(e)) == e;
           e = circuit.valuation(e))
        ++*below;
      if (e != Int{1}) below = e.is_small() ? std::nullopt : numbers_.at(e).tower;
      if (below) number.tower = *below + 1;
    }
    if (number.tower) {
      number.text = fmt::format("tower({})", *number.tower);
    } else if (const std::optional<std::string> digits = decimal(x)) {
      number.text = *digits;
    } else {
      number.text = "(" + sum_of_powers(x, number.depth) + ")";
      ++number.depth;
    }
    if (number.depth > deepest_brackets || (number.uses > 1 && number.text.size() > 24)) {
      number.text = define(number.depth > 0 ? number.text.substr(1, number.text.size() - 2) : number.text);
      number.depth = 0;
    }
    numbers_[x] = std::move(number);
  }
  return numbers_.at(size);
}

std::string Printer::exponent(Int x, std::size_t& depth) {
  if (x.is_small()) return std::to_string(x.low);
  const Number& number = spell(x.abs());
  depth = std::max(depth, number.depth);
  return (x.sign() < 0 ? "-" : "") + number.text;
}

std::string Printer::sum_of_powers(Int x, std::size_t& depth) {
  std::string text;
  const Terms terms = printed_terms(workspace_->circuit, x);
  for (auto term = terms.rbegin(); term != terms.rend(); ++term) {
    text += term->coefficient < 0 ? "-" : text.empty() ? "" : "+";
    const std::int64_t size = magnitude(term->coefficient);
    if (term->exponent.is_zero()) {
      text += std::to_string(size);
    } else {
      text += fmt::format("{}{}^{}", size == 1 ? "" : std::to_string(size) + "*", workspace_->circuit.base(),
                          exponent(term->exponent, depth));
    }
  }
  return text;
}

std::string Printer::integer(Int x) {
  constexpr std::size_t most_digits = 1000;
  if (const std::optional<mpz_class> value = to_ordinary(workspace_->circuit, x, most_digits)) {
    if (mpz_class(abs(*value)).get_str().size() <= most_digits) return value->get_str();
  }
  count_uses(x);
  std::size_t depth = 0;
  const bool is_power = printed_terms(workspace_->circuit, x).size() == 1;
  const std::string text = is_power && spell(x.abs()).tower ? exponent(x, depth) : sum_of_powers(x, depth);
  return definitions_ + text;
}

WordView Printer::respelt(WordView factors) {
  if (inverted_.empty()) {
    inverted_.resize(alphabet_->rank());
    for (const Alphabet::Alias& generator : alphabet_->written)
      inverted_[generator.generator] = generator.inverse;
  }
  respelt_.clear();
  const auto add = [&](Syllable factor) {
    const bool is_inverted = factor.symbol.is_generator() && inverted_[factor.symbol.generator()];
    append(workspace_->circuit, respelt_, is_inverted ? factor.inverse() : factor);
  };
  const std::optional<Alphabet::Eliminated>& gone = alphabet_->eliminated;
  for (const Syllable& factor : factors) {
    if (gone && gone->symbol == factor.symbol) {
      add({gone->outer, Int{1}});
      add({gone->inner, factor.exponent});
      add({gone->outer, Int{-1}});
    } else {
      add(factor);
    }
  }
  return respelt_;
}

std::string_view Printer::written(WordView factors) {
  if (!alphabet_->written.empty()) factors = respelt(factors);
  constexpr std::size_t longest_small = 24;  // With the marks around it.
  text_.clear();
  if (factors.empty()) text_.resize(2), text_[0] = '1';
  std::string large;
  for (const auto& [power, symbol] : factors) {
    const std::string& name =
        symbol.is_generator() ? alphabet_->names[symbol.generator()] : names_.at(symbol);
    std::size_t depth = 0;
    if (!power.is_small()) large = exponent(power, depth);
    text_.reserve(text_.size() + name.size() + large.size() + longest_small);
    char* end = text_.data() + text_.size();
    for (const char c : name) *end++ = c;
    *end = '^';
    if (!power.is_small()) {
      end = std::ranges::copy(large, end + 1).out;
    } else if (magnitude(power.low) < 10) {
      // The usual case, without a branch that could not be foreseen.
      const int is_negative = power.low < 0 ? 1 : 0;
      end[1] = '-';
      end[1 + is_negative] = static_cast<char>('0' + magnitude(power.low));
      end += static_cast<int>(power.low != 1) * (2 + is_negative);
    } else {
      end = std::to_chars(end + 1, end + longest_small, power.low).ptr;
    }
    *end++ = '*';
    text_.resize(static_cast<std::size_t>(end - text_.data()));
  }
  return {text_.data(), text_.size() - 1};
}

std::string Printer::words(WordView words) {
  const Program& program = workspace_->program;
  // Parts have smaller symbols, so this order defines them first.
  std::map<Symbol, WordView> parts;
  std::vector<WordView> open;
  for (const Syllable& word : words) open.push_back(program.top_factors(word));
  while (!open.empty()) {
    const WordView factors = open.back();
    open.pop_back();
    for (const Syllable& factor : factors) {
      if (!factor.exponent.is_small()) count_uses(factor.exponent);
      if (factor.symbol.is_generator()) continue;
      if (parts.emplace(factor.symbol, program.factors(factor.symbol)).second)
        open.push_back(parts[factor.symbol]);
    }
  }
  for (const auto& [symbol, factors] : parts) {
    workspace_->budget.poll(factors.size());
    names_[symbol] = define(std::string(written(factors)));
  }
  std::string text;
  for (const Syllable& word : words) {
    workspace_->budget.poll(program.top_factors(word).size());
    text.append(text.empty() ? "" : ",").append(written(program.top_factors(word)));
  }
  return definitions_ + text;
}

}  // namespace britton::detail
