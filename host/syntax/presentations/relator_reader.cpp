#include "host/syntax/presentations/relator_reader.hpp"

#include <fmt/format.h>

#include <cctype>
#include <charconv>

#include "kernels/launch/machine.hpp"

namespace britton::detail {
namespace {

std::optional<std::uint32_t> generator_number(std::string_view digits) {
  std::uint32_t number = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), number);
  if (error != std::errc{} || end != digits.end() || number > most_numbered_generators) return std::nullopt;
  return number;
}

/// A plain name, or one in LaTeX: `\sigma_{1}` is sigma_1. Empty, and no move, at anything else.
std::string read_generator(Cursor& cursor) {
  Cursor ahead = cursor;
  std::string name(ahead.command());
  if (name == "mid" || name == "vert" || name == "colon" || name == "rangle" || name.ends_with("dots"))
    return {};
  if (name.empty()) {
    name = ahead.name();
    if ((name == "Relators" || name == "Relations") && ahead.rest().starts_with(':')) return {};
    if (name.size() > 1 && name.ends_with('_') && ahead.rest().starts_with('{')) {
      name.pop_back();
      ahead = cursor;
      ahead.peek();
      ahead.advance(name.size());
    }
  }
  if (name.empty()) return {};
  if (const std::string_view subscript = read_subscript(ahead); !subscript.empty())
    name.append("_").append(subscript);
  cursor = ahead;
  return name;
}

}  // namespace

RelatorReader::RelatorReader(Alphabet alphabet, bool tietze)
    : result_{std::move(alphabet), {}, {}},
      workspace_(result_.alphabet.rank(), 2),
      scope_(result_.alphabet),
      expressions_(result_.alphabet, scope_, workspace_, tietze) {
  expressions_.ones_commute = !tietze;
  for (Generator g = 0; g < result_.alphabet.rank(); ++g)
    result_.order.insert(result_.order.end(), {{g, Int{1}}, {g, Int{-1}}});
}

Syllable RelatorReader::word(Cursor& cursor) {
  // Magma ends its relations like this, even where I, d and G are all letters of the group.
  if (Cursor ahead = cursor; ahead.peek() == 'I' && accept_identity_call(ahead) && ahead.peek() != '*') {
    cursor = ahead;
    return {};
  }
  return expressions_.whole_word(cursor, ExpressionParser::Bare::never);
}

RelatorReader::Relations RelatorReader::equalities(Cursor& cursor) {
  const std::size_t offset = cursor.offset();
  Word sides{word(cursor)};
  while (expressions_.accept_equals(cursor)) sides.push_back(word(cursor));
  if (sides.size() == 1) sides.emplace_back();
  Relations relations;
  for (std::size_t i = 0; i + 1 < sides.size(); ++i) relations.push_back({sides[i], sides.back(), offset});
  return relations;
}

void RelatorReader::relations(Cursor& cursor, bool (*accept_end)(Cursor&), std::string_view end,
                              const std::function<Relations(Cursor&)>& read_entry) {
  while (!accept_end(cursor)) {
    for (const Relation& relation : read_entry ? read_entry(cursor) : equalities(cursor)) add(relation);
    if (Cursor ahead = cursor; !cursor.accept(",") && !cursor.accept(";") && !accept_end(ahead))
      cursor.fail_expecting(fmt::format("',' or {}", end));
  }
}

RelatorReader::Relation RelatorReader::pair(Cursor& cursor) {
  cursor.expect("[");
  const std::size_t offset = cursor.offset();
  const Syllable left = word(cursor);
  cursor.expect(",");
  const Syllable right = word(cursor);
  cursor.expect("]");
  return {left, right, offset};
}

void RelatorReader::add(const Relation& relation) {
  const auto& [left, right, offset] = relation;
  Word relator;
  const auto take = [&](Syllable s) {
    append(workspace_.circuit, relator, s);
    return ++syllables_ <= max_syllables;
  };
  if (!for_each_generator(workspace_.program, left, take, 4 * max_syllables) ||
      !for_each_generator(workspace_.program, right.inverse(), take, 4 * max_syllables)) {
    throw QueryError(fmt::format("the relators may have {} syllables in all", max_syllables), offset);
  }
  std::size_t first = 0;
  for (; relator.size() > first + 1 && relator[first].symbol == relator.back().symbol; ++first)
    append(workspace_.circuit, relator, Syllable(relator[first]));
  relator.erase(relator.begin(), relator.begin() + static_cast<std::ptrdiff_t>(first));
  for (const Syllable& s : relator) {
    if (!s.exponent.is_small() || magnitude(s.exponent.low) >= std::int64_t{1} << 31)
      throw QueryError("an exponent in a relator must be below 2^31", offset);
  }
  if (!relator.empty()) result_.relators.push_back(std::move(relator));
}

void RelatorReader::add(const NumberList& relator) {
  Word word;
  relator.append_to(word, result_.alphabet);
  add({{workspace_.program.add(word), Int{1}}, {}, relator.end().offset()});
}

Alphabet with_variables(const Alphabet& alphabet, const std::vector<Alphabet::Alias>& variables,
                        const Scope& scope) {
  std::set<std::string> taken;
  for (const Alphabet::Alias& variable : variables) taken.insert(variable.name);
  std::vector<Alphabet::Alias> aliases;
  for (const auto& [name, generator, inverse] : variables) {
    aliases.push_back({name, generator, inverse});
    const std::string capital = static_cast<char>(std::toupper(name[0])) + name.substr(1);
    if (!taken.contains(capital) && scope.find(capital).kind == Meaning::Kind::none)
      aliases.push_back({capital, generator, !inverse});
  }
  return Alphabet::with_capitals(alphabet.names, aliases);
}

void GeneratorNames::add(std::string name, std::size_t offset) {
  if (!seen_.insert(name).second)
    throw QueryError(fmt::format("the generator '{}' is named twice", excerpt(name)), offset);
  names_.push_back(std::move(name));
}

void GeneratorNames::add_numbered(const std::string& prefix, Cursor& cursor) {
  const Cursor start = cursor;
  const std::optional<std::uint32_t> count = generator_number(cursor.digits());
  if (!count || prefix.size() > 64)
    start.fail(
        fmt::format("expected a number up to {} of generators with short names", most_numbered_generators));
  for (std::string& name : numbered_names(prefix, *count)) add(std::move(name), start.offset());
}

void GeneratorNames::read(Cursor& cursor, bool with_semicolons) {
  while (true) {
    cursor.peek();
    const std::size_t offset = cursor.offset();
    std::string name = read_generator(cursor);
    if (name.empty()) return;
    add(std::move(name), offset);
    if (cursor.accept(".. ")) add_range(cursor);
    if (!cursor.accept(",") && with_semicolons) cursor.accept(";");
  }
}

/// Regina shortens its generators to `a .. e` or `g0 .. g30`. The first has been added.
void GeneratorNames::add_range(Cursor& cursor) {
  const Cursor start = cursor;
  const std::string first = names_.back();
  const std::string_view last = cursor.name();
  if (first.size() == 1 && last.size() == 1 && first[0] >= 'a' && first[0] < last[0]) {
    for (char c = first[0]; c < last[0];) add(std::string(1, ++c), start.offset());
    return;
  }
  const bool is_numbered = first.size() == 2 && is_digit(first[1]) && last.starts_with(first[0]);
  const std::uint32_t end = is_numbered ? generator_number(last.substr(1)).value_or(0) : 0;
  auto number = static_cast<std::uint32_t>(first.back() - '0');
  if (end <= number || names_.size() + end > most_numbered_generators)
    start.fail("expected a range of generators, such as a .. e or g0 .. g30");
  while (number < end) add(fmt::format("{}{}", first[0], ++number), start.offset());
}

}  // namespace britton::detail
