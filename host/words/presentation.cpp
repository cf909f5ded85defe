#include "host/words/presentation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "host/words/parser.hpp"
#include "host/words/printer.hpp"
#include "kernels/launch/machine.hpp"

namespace britton::detail {
namespace {

constexpr std::uint64_t max_syllables = 1'000'000;

/// Blanks out comments and wraps, so that offsets stay. A wrap inside a token is closed up by moving the
/// token's start.
std::string without_comments(std::string_view stored) {
  std::string text(stored);
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '#' || text.compare(i, 2, "//") == 0) {
      for (; i < text.size() && text[i] != '\n'; ++i) text[i] = ' ';
    } else if (text.compare(i, 2, "\\\n") == 0) {
      std::size_t start = i;
      while (start > 0 && i - start < 256 && (is_name_part(text[start - 1]) || text[start - 1] == '-'))
        --start;
      text.replace(start, i + 2 - start, "  " + text.substr(start, i - start));
    }
  }
  return text;
}

class RelatorReader {
 public:
  explicit RelatorReader(Alphabet alphabet)
      : result_{std::move(alphabet), {}, {}},
        workspace_(result_.alphabet.rank(), 2),
        parser_(result_.alphabet, workspace_) {
    for (Symbol g = 0; g < result_.alphabet.rank(); ++g)
      result_.order.insert(result_.order.end(), {{g, Int{1}}, {g, Int{-1}}});
    parser_.expressions().round_commutators = true;
  }

  Syllable word(Cursor& cursor) {
    Cursor ahead = cursor;
    if (ahead.name() != "Id" || !ahead.accept("(") || ahead.name().empty() || !ahead.accept(")"))
      return parser_.word(cursor);
    cursor = ahead;
    return {};
  }

  /// w, or u = v, or u = v = w and so on.
  void relation(Cursor& cursor) {
    const std::size_t offset = cursor.offset();
    Word sides{word(cursor)};
    while (cursor.accept("==") || cursor.accept("=")) sides.push_back(word(cursor));
    if (sides.size() == 1) sides.emplace_back();
    for (std::size_t i = 0; i + 1 < sides.size(); ++i) add(sides[i], sides.back(), offset);
  }

  void add(Syllable left, Syllable right, std::size_t offset) {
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

  Presentation& result() { return result_; }

 private:
  Presentation result_;
  Workspace workspace_;
  Parser parser_;
  std::uint64_t syllables_ = 0;
};

std::vector<std::string> read_generators(Cursor& cursor) {
  std::vector<std::string> names;
  std::set<std::string_view> seen;
  for (; is_name_start(cursor.peek()) && !cursor.rest().starts_with("Relators:"); cursor.accept(",")) {
    const std::size_t offset = cursor.offset();
    const std::string_view name = cursor.name();
    if (!seen.insert(name).second)
      throw QueryError(fmt::format("the generator '{}' is named twice", excerpt(name)), offset);
    names.emplace_back(name);
  }
  return names;
}

Presentation read_brackets(Cursor& cursor) {
  if (cursor.at_end()) cursor.fail("the presentation is empty; write <a,b | ...>");
  if (cursor.rest().starts_with("<fp group") || cursor.rest().starts_with("<free group")) {
    cursor.fail("GAP prints a group without its relators; write <a,b | ...> from RelatorsOfFpGroup");
  }
  // Magma names the generators twice, as in G<a,b> := Group<a,b | ...>.
  const std::size_t assignment = cursor.rest().find(":=");
  if (assignment != std::string_view::npos) cursor.advance(assignment + 2);
  while (!cursor.name().empty()) {
  }
  if (!cursor.accept("⟨")) cursor.expect("<");
  RelatorReader reader(Alphabet::with_capitals(read_generators(cursor)));
  const auto closes = [&] { return cursor.accept(">") || cursor.accept("⟩"); };
  if (!closes()) {
    if (!cursor.accept("∣")) cursor.expect("|");
    for (bool open = !closes(); open; open = !closes()) {
      reader.relation(cursor);
      if (!cursor.accept(",") && cursor.peek() != '>' && !cursor.rest().starts_with("⟩"))
        cursor.fail_expecting("',' or '>'");
    }
  }
  return reader.result();
}

Presentation read_snappy(Cursor& cursor, std::string_view text) {
  RelatorReader reader(Alphabet::with_capitals(read_generators(cursor)));
  cursor.expect("Relators:");
  while (!cursor.at_end()) {
    Cursor line(text.substr(0, text.find('\n', cursor.offset())), cursor.offset());
    reader.relation(line);
    if (!line.at_end()) line.fail_expecting("the end of the relator");
    cursor.advance(line.offset() - cursor.offset());
  }
  return reader.result();
}

void skip_value(Cursor& cursor) {
  for (std::size_t depth = 0; depth > 0 || (cursor.peek() != ',' && cursor.peek() != ')');
       cursor.advance(1)) {
    const char c = cursor.peek();
    if (cursor.at_end()) cursor.fail_expecting("')'");
    if (c == '"') cursor.advance(std::min(cursor.rest().find('"', 1), cursor.rest().size() - 1));
    depth += c == '[' || c == '(' ? 1 : 0;
    depth -= depth > 0 && (c == ']' || c == ')') ? 1 : 0;
  }
}

std::vector<std::string> read_letters(Cursor& cursor) {
  std::vector<std::string> names;
  cursor.expect("[");
  while (!cursor.accept("]")) {
    if (!names.empty()) cursor.expect(",");
    if (cursor.peek() == ',' || cursor.peek() == ']')
      cursor.fail("a letter has no inverse, so this presents a monoid and not a group");
    names.emplace_back(cursor.name());
    if (names.back().empty()) cursor.fail_expecting("a letter");
    if (cursor.accept("^-1")) names.back() += "^-1";
  }
  return names;
}

/// The levels are only a hint, so what cannot be read is no error.
Word by_levels(const Word& letters, Cursor levels) {
  std::multimap<std::pair<std::size_t, std::string_view>, Syllable> sorted;
  levels.accept("[");
  for (const Syllable& letter : letters) {
    const std::string_view level = levels.digits();
    sorted.emplace(std::pair{level.size(), level}, letter);
    levels.accept(",");
  }
  Word order;
  for (const auto& entry : sorted) order.push_back(entry.second);
  return order;
}

/// Of two letters that are inverse, the first is the generator. Case means nothing here.
Presentation read_record(Cursor& cursor) {
  std::optional<std::vector<std::string>> letters;
  std::optional<std::vector<std::string>> inverses;
  std::optional<Cursor> equations;
  Cursor ordering("");
  Cursor levels("");
  do {
    const std::string_view field = cursor.name();
    if (field.empty()) break;
    cursor.expect(":=");
    if (field == "equations") equations = cursor;
    if (field == "ordering") ordering = cursor;
    if (field == "level") levels = cursor;
    if (field == "generatorOrder" || field == "inverses") {
      (field == "inverses" ? inverses : letters) = read_letters(cursor);
    } else {
      skip_value(cursor);
    }
  } while (cursor.accept(","));
  if (!letters || !inverses || !equations)
    cursor.fail("a KBMAG record needs generatorOrder, inverses and equations");
  if (letters->size() != inverses->size())
    cursor.fail("a letter has no inverse, so this presents a monoid and not a group");
  cursor.expect(")");

  Alphabet alphabet;
  Word order;
  Word listed;
  Word involutions;
  std::vector<Symbol> generator_of(letters->size());
  for (std::size_t i = 0; i < letters->size(); ++i) {
    const std::string& name = (*letters)[i];
    const auto j = static_cast<std::size_t>(std::ranges::find(*letters, (*inverses)[i]) - letters->begin());
    if (j == letters->size() || (*inverses)[j] != name || std::ranges::count(*letters, name) > 1 ||
        (name.ends_with("^-1") && name != (*inverses)[i] + "^-1")) {
      cursor.fail(fmt::format("'{}' is not listed once, with an inverse whose inverse it is", excerpt(name)));
    }
    const bool is_generator = !name.ends_with("^-1") && (i <= j || (*inverses)[i].ends_with("^-1"));
    generator_of[i] = j < i ? generator_of[j] : alphabet.rank();
    if (j >= i) alphabet.names.push_back(is_generator ? name : (*inverses)[i]);
    if (!is_generator && !name.ends_with("^-1")) alphabet.aliases.push_back({name, generator_of[i], true});
    order.emplace_back(generator_of[i], Int{is_generator ? 1 : -1});
    listed.push_back(order.back());
    if (i == j) order.emplace_back(generator_of[i], Int{-1});
    if (i == j) involutions.emplace_back(generator_of[i], Int{2});
  }
  RelatorReader reader(Alphabet::with_capitals(alphabet.names, alphabet.aliases));
  for (const Syllable& square : involutions) reader.add(square, {}, 0);
  equations->expect("[");
  for (; !equations->accept("]"); equations->accept(",")) {
    equations->expect("[");
    const std::size_t offset = equations->offset();
    const Syllable left = reader.word(*equations);
    equations->expect(",");
    reader.add(left, reader.word(*equations), offset);
    equations->expect("]");
  }
  reader.result().order = order;
  reader.result().is_record = true;
  reader.result().is_mirrored = ordering.accept("\"rt_recursive\"");
  if (reader.result().is_mirrored || ordering.accept("\"recursive\""))
    reader.result().recursive_order = listed;
  if (ordering.accept("\"wreathprod\"")) reader.result().recursive_order = by_levels(listed, levels);
  return reader.result();
}

}  // namespace

Presentation read_presentation(std::string_view stored) {
  const std::string text = without_comments(stored);
  Cursor cursor(text);
  Cursor record = cursor;
  if (!record.accept("rec") && !(!record.name().empty() && record.accept(":=") && record.accept("rec")))
    record = Cursor("");
  Presentation presentation = record.accept("(")             ? read_record(cursor = record)
                              : cursor.accept("Generators:") ? read_snappy(cursor, text)
                                                             : read_brackets(cursor);
  while (cursor.accept(";")) {
  }
  if (!cursor.at_end()) cursor.fail_expecting("the end of the presentation");
  return presentation;
}

Presentation make_presentation(const std::vector<std::string>& generators,
                               const std::vector<std::string>& relations) {
  return read_presentation(fmt::format("<{} | {}>", fmt::join(generators, ","), fmt::join(relations, ",")));
}

std::vector<std::string> spell_relators(const Presentation& presentation) {
  Workspace workspace(presentation.alphabet.rank(), 2);
  std::vector<std::string> texts;
  for (const Word& relator : presentation.relators) {
    texts.push_back(
        Printer(workspace, presentation.alphabet, "").words(Word{{workspace.program.add(relator), Int{1}}}));
  }
  return texts;
}

}  // namespace britton::detail
