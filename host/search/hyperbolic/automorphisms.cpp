#include "host/search/hyperbolic/automorphisms.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "host/numbers/ordinary.hpp"
#include "host/search/hyperbolic/free_basis.hpp"

namespace britton::detail {

Automorphisms::Automorphisms(const GroupSpec& group, Workspace& workspace, Solver& solver, Parser& parser)
    : group_(&group), workspace_(&workspace), solver_(&solver), parser_(&parser) {
  parser.read_map = [this](Cursor& cursor) { return read(cursor); };
  parser.expressions().apply_map = [this](Syllable map, Syllable word) {
    return substitute(evaluate(map).images, {&word, 1})[0];
  };
}

void Automorphisms::forget(Symbol first) {
  evaluated_.clear();
  defined_.erase(defined_.lower_bound({first, false}), defined_.end());
}

Word Automorphisms::generators() const {
  Word list;
  for (Generator g = 0; g < workspace_->program.rank(); ++g) list.emplace_back(g, Int{1});
  return list;
}

Word Automorphisms::substitute(const Word& images, WordView words) {
  Program& program = workspace_->program;
  std::map<Symbol, Syllable> copies;
  const auto image = [&](const Syllable& s) -> Syllable {
    if (s.exponent.is_zero()) return s;
    const Syllable base = s.symbol.is_generator() ? images[s.symbol.generator()] : copies.at(s.symbol);
    return {base.symbol, detail::product(workspace_->circuit, base.exponent, s.exponent)};
  };
  for (const auto& [symbol, inverted] : signed_parts(program, words)) {
    if (copies.contains(symbol)) continue;
    Word factors(program.factors(symbol).begin(), program.factors(symbol).end());
    workspace_->budget.poll(factors.size());
    std::ranges::transform(factors, factors.begin(), image);
    copies[symbol] = {program.add(factors), Int{1}};
  }
  Word result(words.size());
  std::ranges::transform(words, result.begin(), image);
  return result;
}

Word Automorphisms::read_images(Cursor& cursor) {
  const std::size_t start = cursor.offset();
  Word images = generators();
  std::vector<bool> given(images.size());
  cursor.expect("{");
  do {
    cursor.peek();
    const std::size_t offset = cursor.offset();
    const Syllable letter = parser_->word(cursor);
    if (!letter.symbol.is_generator() || letter.exponent.abs() != Int{1} ||
        given[letter.symbol.generator()]) {
      throw QueryError("expected a generator that has no image yet", offset);
    }
    if (!cursor.accept("→") && !cursor.accept("↦")) cursor.expect("->");
    const Syllable image = parser_->word(cursor);
    images[letter.symbol.generator()] = letter.exponent.sign() > 0 ? image : image.inverse();
    given[letter.symbol.generator()] = true;
  } while (cursor.accept(","));
  cursor.expect("}");
  std::string broken;
  placed_at(start, [&] {
    if (!keeps_relators(images, &broken))
      throw QueryError("this map is no homomorphism: it breaks the relator " + excerpt(broken, 80));
  });
  return images;
}

bool Automorphisms::keeps_relators(const Word& images, std::string* broken) {
  for (std::size_t i = 0; i < group_->relators->size(); ++i) {
    if (solver_->is_trivial(
            substitute(images, Word{{workspace_->program.add((*group_->relators)[i]), Int{1}}})[0]))
      continue;
    if (broken != nullptr) *broken = group_->relations[i];
    return false;
  }
  return true;
}

bool Automorphisms::fixes_generators(const Word& images) {
  for (Generator g = 0; g < images.size(); ++g) {
    if (!solver_->is_trivial(Syllable{workspace_->program.add(Word{images[g], {g, Int{-1}}}), Int{1}}))
      return false;
  }
  return true;
}

/// The inverse of the map of the free group, if the images as written are a basis.
std::optional<Word> Automorphisms::invert_freely(const Word& images) {
  const BasisInverse found = invert_basis(*workspace_, images);
  if (found.is_no_basis && group_->relators->empty())
    throw QueryError("this map is no automorphism: its images are no basis");
  return found.images;
}

/// In a finite group the powers of a map come round. If they come to the identity, the last one is the
/// inverse.
std::optional<Word> Automorphisms::invert_by_powers(const Word& images) {
  if (!solver_->is_finite()) return std::nullopt;
  const auto are_equal = [this](Syllable u, Syllable v) {
    return solver_->is_trivial(Syllable{workspace_->program.add(Word{u, v.inverse()}), Int{1}});
  };
  Word power = generators();
  Word mark = power;
  for (std::uint64_t n = 1; n <= 1 << 16; ++n) {
    Word next = substitute(power, images);
    for (Syllable& image : next) image = solver_->shorten(image);
    if (fixes_generators(next)) return power;
    if (std::ranges::equal(next, mark, are_equal))
      throw QueryError("this map is no automorphism: it is not onto");
    power = std::move(next);
    if (std::has_single_bit(n)) mark = power;
  }
  return std::nullopt;
}

std::optional<Meaning> Automorphisms::read(Cursor& cursor) {
  Cursor ahead = cursor;
  const std::string_view statement = cursor.rest().substr(0, cursor.rest().find(';'));
  const auto has = [&](std::string_view arrow) { return statement.find(arrow) != std::string_view::npos; };
  if (!ahead.accept("{") || !(has("->") || has("→") || has("↦"))) return std::nullopt;
  const std::size_t start = cursor.offset();
  const Word images = read_images(cursor);
  std::optional<Word> inverse;
  placed_at(start, [&] {
    const bool is_given = cursor.accept("inverse");
    inverse = is_given ? read_images(cursor) : invert_freely(images);
    if (inverse && keeps_relators(*inverse) && fixes_generators(substitute(images, *inverse)) &&
        fixes_generators(substitute(*inverse, images)))
      return;
    if (is_given) throw QueryError("these two maps are not inverse to each other");
    inverse.reset();
  });
  const Symbol symbol = workspace_->program.add({});
  defined_[{symbol, false}] = {images, inverse.has_value(), images};
  if (inverse) defined_[{symbol, true}] = {*inverse, true, *inverse};
  return Meaning{Meaning::Kind::map, {symbol, Int{1}}};
}

/// Copying a composite's images again and again would double them each time; their reduced programs stay
/// small.
const Word& Automorphisms::reduced(Map& map) {
  if (map.reduced) return *map.reduced;
  Word images = map.images;
  constexpr std::size_t few_words = 64;
  if (signed_parts(workspace_->program, images).size() > few_words) {
    for (Syllable& image : images) image = solver_->shorten(image);
  }
  return map.reduced.emplace(std::move(images));
}

Automorphisms::Map Automorphisms::product(WordView factors) {
  // One step after another costs a few products each, and a squaring as many as a whole reduced program.
  constexpr std::int64_t most_steps = 4096;
  Map result{generators()};
  for (const Syllable& factor : factors) {
    if (factor.exponent.is_zero()) continue;
    const SignedSymbol key{factor.symbol, factor.exponent.sign() < 0};
    Map& base = defined_.contains(key) ? defined_.at(key) : evaluated_.at(key);
    result.is_onto = result.is_onto && base.is_onto;
    mpz_class n = to_ordinary(workspace_->circuit, factor.exponent.abs());
    if (n == 1 && &factor == factors.data()) {
      result.images = base.images;
      continue;
    }
    Map square{reduced(base), true, reduced(base)};
    for (const bool squares = n > most_steps; squares && n > 1; n /= 2) {
      if (n % 2 == 1) result.images = substitute(result.images, reduced(square));
      square = {substitute(reduced(square), reduced(square))};
    }
    for (; n > 0; --n) result.images = substitute(result.images, reduced(square));
  }
  return result;
}

Automorphisms::Map Automorphisms::evaluate(Syllable map) {
  const Program& program = workspace_->program;
  for (const SignedSymbol& part : signed_parts(program, {&map, 1}, [&](const SignedSymbol& key) {
         return defined_.contains(key) || evaluated_.contains(key);
       })) {
    if (const auto given = defined_.find({part.first, false}); given != defined_.end()) {
      const std::optional<Word> undoing = invert_by_powers(given->second.images);
      if (!undoing) throw QueryError("the inverse of a map is not known; define it as {...} inverse {...}");
      evaluated_[part] = {*undoing};
      continue;
    }
    const WordView factors = program.factors(part.first);
    evaluated_[part] = product(part.second ? inverse(factors) : Word(factors.begin(), factors.end()));
  }
  return product({&map, 1});
}

bool Automorphisms::is_identity(Syllable map) { return fixes_generators(evaluate(map).images); }

std::optional<Syllable> Automorphisms::inner_by(Syllable map) {
  const Map value = evaluate(map);
  const std::optional<Syllable> z = solver_->conjugate(generators(), value.images);
  if (!z && !value.is_onto && !invert_by_powers(value.images))
    throw Undecided(
        "it is not inner, but a map in it is not known to be onto; define it as {...} inverse {...}");
  return z;
}

}  // namespace britton::detail
