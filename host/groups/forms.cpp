#include "host/groups/forms.hpp"

#include "host/numbers/ordinary.hpp"
#include "host/numbers/squaring.hpp"

namespace britton::detail {

/// A word that could be written out may have a long form. A longer one is likely to keep on growing, and is
/// given up sooner.
std::size_t Forms::longest() const {
  const std::uint64_t syllables = std::min(workspace_->budget.limits().reduced_length, largest_limit / 16);
  const std::uint64_t letters = std::max<std::uint64_t>(16 * syllables, 8 * workspace_->program.size());
  return written_ <= static_cast<double>(letters) ? letters : syllables;
}

void Forms::forget(Symbol first) {
  lengths_.forget(first);
  forget_forms(first);
}

void Forms::forget_forms(Symbol first) {
  for (auto entry = known_.lower_bound(first); entry != known_.end(); entry = known_.erase(entry))
    known_letters_ -= entry->second.form.size();
}

List Forms::product(std::initializer_list<ListView> words, Effort& effort) {
  std::size_t size = 0;
  for (const ListView word : words) size += word.size();
  effort.spend(8 + size / 4);
  List result;
  result.reserve(size);
  for (const ListView word : words) result.insert(result.end(), word.begin(), word.end());
  simplifier->simplify(result, longest(), effort);
  if (result.size() > longest()) throw TooLarge(too_long_to_write);
  return result;
}

List Forms::power(const List& form, const mpz_class& n, Effort& effort) {
  if (n == 0) return {};
  return power_by_steps(form, n, [&](const List& x, bool times_base, std::size_t bits_left) {
    List square = product({x, x}, effort);
    if (x.size() > doubles_from && square.size() > x.size() + x.size() * 7 / 8 &&
        (bits_left > 62 || square.size() > longest() >> bits_left))
      throw TooLarge(too_long_to_write);
    if (times_base) return product({square, form}, effort);
    return square;
  });
}

std::optional<std::uint64_t> Forms::vanishing_power(const List& form, std::uint64_t most, Effort& effort) {
  std::uint64_t n = 1;
  for (List power = form; !power.empty(); ++n) {
    if (n == most) return std::nullopt;
    power = product({power, form}, effort);
  }
  return n;
}

List Forms::power(const List& form, Int n, Effort& effort) {
  constexpr std::uint64_t few_powers = 128;
  const List base = n.sign() < 0 ? product({lettering.inverse(form)}, effort) : form;
  if (n.is_small()) return power(base, mpz_class(std::abs(n.low)), effort);
  const std::optional<std::uint64_t> order =
      finite_order ? finite_order(base, effort) : vanishing_power(base, few_powers, effort);
  if (order)
    return power(base, mpz_class(workspace_->circuit.residue(n.abs(), static_cast<std::int64_t>(*order))),
                 effort);
  const std::optional<mpz_class> written =
      to_ordinary(workspace_->circuit, n.abs(), workspace_->budget.limits().digits);
  if (!written) throw TooLarge(too_long_to_write);
  return power(base, *written, effort);
}

/// Those whose forms are not known. A definition that a query names counts as repeated, since the next query
/// may name it too.
std::map<Symbol, Forms::Part> Forms::new_parts(Syllable word, Effort& effort) {
  const Program& program = workspace_->program;
  std::map<Symbol, Part> parts;
  std::vector<Symbol> open;
  const auto meet = [&](Syllable factor, bool is_in_query) {
    if (factor.symbol.is_generator() || factor.exponent.is_zero() || known_.contains(factor.symbol)) return;
    effort.spend(16 + program.factors(factor.symbol).size() / 4);
    const auto [part, fresh] = parts.try_emplace(factor.symbol);
    part->second.is_repeated =
        !fresh || factor.exponent.abs() != Int{1} || (is_in_query && program.is_shared(factor.symbol));
    if (fresh) open.push_back(factor.symbol);
  };
  for (meet(word, true); !open.empty();) {
    const Symbol part = open.back();
    open.pop_back();
    for (const Syllable& factor : program.factors(part)) meet(factor, !program.is_shared(part));
  }
  written_ = lengths_.of(word);
  return parts;
}

/// Parts without a known form have the exponent 1 or -1, and are read in place.
List Forms::read(Syllable word, Effort& effort) {
  constexpr std::int64_t written_exponent = 64;
  constexpr std::size_t batch = 1 << 16;
  const Program& program = workspace_->program;
  List letters;
  std::size_t simplified = 0;
  const auto append_letters = [&](ListView more) { letters.insert(letters.end(), more.begin(), more.end()); };
  for (std::vector<std::pair<WordView, bool>> open{{{&word, 1}, false}}; !open.empty();) {
    auto& [rest, is_inverted] = open.back();
    if (rest.empty()) {
      open.pop_back();
      continue;
    }
    const Syllable factor = is_inverted ? rest.back().inverse() : rest.front();
    rest = is_inverted ? rest.first(rest.size() - 1) : rest.subspan(1);
    if (factor.exponent.is_zero()) continue;
    if (!factor.symbol.is_generator()) {
      const auto known = known_.find(factor.symbol);
      if (known == known_.end()) {
        open.emplace_back(program.factors(factor.symbol), factor.exponent.sign() < 0);
      } else if (factor.exponent.abs() == Int{1}) {
        append_letters(factor.exponent.sign() < 0 ? lettering.inverse(known->second.form)
                                                  : known->second.form);
      } else {
        append_letters(power(known->second.form, factor.exponent, effort));
      }
    } else if (factor.exponent.is_small() && std::abs(factor.exponent.low) <= written_exponent) {
      lettering.spell(factor, letters);
    } else {
      append_letters(power(product({lettering.images[signed_generator(factor)]}, effort),
                           factor.exponent.abs(), effort));
    }
    if (letters.size() < 4 * simplified + batch && letters.size() <= 2 * longest()) continue;
    letters = product({letters}, effort);
    simplified = letters.size();
  }
  return product({letters}, effort);
}

List Forms::of(Syllable word, Effort& effort) {
  if (known_letters_ / 8 > workspace_->budget.limits().reduced_length) forget_forms();
  const std::size_t before = known_letters_;
  for (auto& [symbol, part] : new_parts(word, effort)) {
    if (!part.is_repeated) continue;
    part.form = read({symbol, Int{1}}, effort);
    // In a finite group the forms are short, and the program has a word for each.
    if (!finite_order && known_letters_ - before + part.form.size() > 4 * longest())
      throw TooLarge(too_long_to_write);
    known_letters_ += known_.emplace(symbol, std::move(part)).first->second.form.size();
  }
  return read(word, effort);
}

List joined(const std::vector<List>& list) {
  List all;
  for (const List& form : list) {
    all.insert(all.end(), form.begin(), form.end());
    all.push_back(nowhere);
  }
  return all;
}

List path_to(Origin origin, std::span<const Origin> origins) {
  List letters;
  for (; origin.parent != nowhere; origin = origins[origin.parent]) letters.push_back(origin.letter);
  std::ranges::reverse(letters);
  return letters;
}

List conjugated(Forms& forms, ListView list, std::uint32_t x, Effort& effort) {
  std::vector<List> conjugates;
  for (auto first = list.begin(); first != list.end();) {
    const auto last = std::find(first, list.end(), nowhere);
    effort.spend(16);
    conjugates.push_back(forms.product({{&forms.lettering.inverses[x], 1}, {first, last}, {&x, 1}}, effort));
    first = last + 1;
  }
  return joined(conjugates);
}

Effort effort_on(Budget& budget, std::uint64_t steps, std::uint64_t states) {
  Effort effort(steps, states);
  effort.tick = [&budget] { budget.read_clock(); };
  return effort;
}

}  // namespace britton::detail
