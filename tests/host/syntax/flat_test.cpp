// The fast path against the general parser.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "host/syntax/flat_reader.hpp"
#include "host/syntax/parser.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

class Spellings : public testing::TestWithParam<const char*> {
 protected:
  /// A product in one of the ways that people write them.
  std::string flat_text(std::size_t factors) {
    const std::vector<Alphabet::Alias> generators = alphabet.generators();
    if (random.percent(25)) return gap_text(factors);
    std::string text;
    if (random.percent(25)) {
      const std::string_view brackets = random.pick(std::array{"[]", "[]", "()", "  "});
      const char* separator = random.pick(brackets == "()" ? std::array{",", ", ", ",", ",  "}
                                                           : std::array{",", " , ", " ", "  "});
      text = {brackets[0], '-', '1'};
      for (; factors > 0; --factors)
        text += fmt::format("{}{}{}", separator, random.percent(50) ? "-" : "",
                            1 + random.below(generators.size()));
      return text + copies(separator + std::string("0"), random.percent(30) ? 3 : 0) + brackets[1];
    }
    const char* times = random.pick(std::array{"", "", " ", "  ", "*", " * ", "·", "\t", " \\cdot ", "\\,"});
    const bool by_position = random.percent(10);
    const bool has_powers = random.percent(50);
    for (; factors > 0; --factors) {
      const bool is_alias = !alphabet.aliases.empty() && random.percent(50);
      text += (text.empty() ? "" : times) +
              (by_position ? fmt::format("G.{}", 1 + random.below(generators.size()))
                           : random.pick(is_alias ? alphabet.aliases : generators).name);
      if (has_powers && random.percent(60))
        text +=
            random.pick(std::array{"^-1", "^-1", "^2", "^-3", "**-2", "^(-1)", "^{2}", "⁻¹", "^0", " ^ 11"});
    }
    return text;
  }

  /// As GAP prints it.
  std::string gap_text(std::size_t factors) {
    std::string text;
    for (; factors > 0; --factors) {
      text += (text.empty() ? "" : "*") + alphabet.generators()[random.below(2)].name;
      if (random.percent(60))
        text +=
            fmt::format("^{}{}", random.percent(50) ? "-" : "", 1 + random.below(random.percent(90) ? 3 : 9));
    }
    return text;
  }

  /// Small changes, of which some leave it a word and some do not.
  std::string damaged(std::string text) {
    const std::string piece = random.pick(
        std::array{"^",       "*",     "/",       "(",  ")",    "[",    "]",  ",",      "-",  "1",
                   "0",       "7",     " ",       "=",  "==",   "_",    ".",  "^2",     "^-", "IdWord",
                   "Comm(1)", "tower", "^{2}mod", "ε",  "\xff", "()",   "[]", "^99999", "+",  "~",
                   "\\cdot ", "e",     " eq ",    "_1", "$.1",  "(id)", ",0", "\""});
    const std::size_t place = random.percent(25) ? text.size() : random.below(text.size());
    if (random.percent(20))
      return text.replace(place, random.below(2), 1,
                          static_cast<char>(random.percent(20) ? 0 : random.below(256)));
    return text.replace(place, random.below(2), piece);
  }

  Random random{7};
  BatchJob job = job_for(GetParam());
  const Alphabet& alphabet = job.group->alphabet;
};

TEST_P(Spellings, GiveTheLettersThatTheParserReads) {
  for (const Instructions instructions : supported_instructions()) {
    const bool tietze = instructions != Instructions::ssse3 || random.percent(50);
    FlatReader reader(alphabet, tietze, instructions);
    Workspace workspace(alphabet.rank(), job.group->base);
    const Scope scope(alphabet);
    ExpressionParser parser(alphabet, scope, workspace, tietze);
    const auto parse = [&](Cursor& cursor) {
      return parser.whole_word(cursor, ExpressionParser::Bare::with_commas_too);
    };
    int accepted = 0;
    for (int trial = 0; trial < trials(240); ++trial) {
      const std::string whole = flat_text(trial % 100 < 2 ? 3000 : 1 + random.below(30));
      const std::string text = trial % 2 == 0 ? whole : damaged(whole);
      PlainArray<char> letters;
      letters.push_back('?');
      const bool is_flat = reader.read_word(text, letters);
      // Long names side by side make one token, which may be too long.
      const bool must_be_flat = text == whole && (tietze || is_name_start(text[0])) &&
                                std::string_view(GetParam()).find("gen") == std::string::npos &&
                                text.find("mod") == std::string::npos &&
                                (text.find('\\') == text.npos || text.find('*') == text.npos);
      ASSERT_TRUE(is_flat || !must_be_flat) << text;
      PlainArray<char> expected;
      expected.push_back('?');
      if (is_flat) {
        Cursor cursor(text);
        ASSERT_NO_THROW(write_letters(workspace.program, parse(cursor), 1 << 20, expected)) << text;
        ASSERT_TRUE(cursor.at_end()) << text;
        ++accepted;
      }
      ASSERT_EQ(std::string(letters.data(), letters.size()), std::string(expected.data(), expected.size()))
          << text;
    }
    EXPECT_GT(accepted, trials(80));
  }
}

// A definition of a name that a word could hold turns the fast path off for the rest of a file.
TEST_P(Spellings, GiveTheAnswersAndErrorsOfTheParser) {
  std::string text;
  for (int trial = 0; trial < trials(80); ++trial) {
    const std::string word = flat_text(1 + random.below(25));
    const std::string line =
        random.percent(50) ? word : word + " = " + (random.percent(60) ? word : flat_text(3));
    text += (trial % 40 > 30 ? damaged(line) : line) + "\n";
  }
  std::string shadow;
  for (int i = 0; i < 40; ++i) shadow += alphabet.generators()[0].name;
  job.tietze = true;
  for (const char* command : {"solve", "reduce"}) {
    job.command = &find_command(command);
    job.engine = Engine::sequential;
    if (!job.group->has_normal_form && command == std::string_view("reduce")) continue;
    const Printed parsed = run_text(job, shadow + " := 1\n" + text);
    for (const Engine engine : {Engine::automatic, Engine::tbb}) {
      if (engine == Engine::tbb && !job.group->shape) continue;
      job.engine = engine;
      const Printed flat = run_text(job, "\n" + text);
      EXPECT_EQ(flat.lines, parsed.lines);
      EXPECT_EQ(flat.messages, parsed.messages);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(In, Spellings,
                         testing::Values("G(1,2)", "BS(2,3)", "<x,y,z | y*x/y = x^2, z^-1*x*z = y>",
                                         "<a,b | baBabAB = aa>", "Higman", "Hydra(2)", "Free(26)", "Free(40)",
                                         "<gen,g,gen.1 | >"),
                         [](const testing::TestParamInfo<const char*>& group) {
                           return std::to_string(group.index);
                         });

TEST(FlatWords, OfOneLetterNamesAreTranslatedManyLinesAtOnce) {
  const auto words_at_once = [](const std::string& group, std::string_view text, std::uint64_t step) {
    const BatchJob job = job_for(group);
    Queries queries(job);
    LineSplitter lines(text, 1);
    queries.add_plain_lines(lines, 0, step);
    std::vector<std::string> words;
    for (std::size_t i = 0; i < queries.words().size(); ++i) words.emplace_back(queries.words()[i]);
    return words;
  };
  using testing::ElementsAre;
  EXPECT_THAT(words_at_once("Free(2)", "abAB\nbb\nA\na^2\nb\n", 1), ElementsAre("atAT", "tt", "A"));
  EXPECT_THAT(words_at_once("Free(2)", "abAB\nbb\nA\nb\n*a\n", 2), ElementsAre("atAT", "A"));
  EXPECT_THAT(words_at_once("G(2,1)", "atb\nATB\n\na\n", 1), ElementsAre("ATb"));
  EXPECT_THAT(words_at_once("<m,o,d |>", "mod\nmm\n", 1), ElementsAre());

  // Among other lines, and in shards, they give the answers of the parser.
  Random random(1);
  std::string mixed;
  std::string bracketed;
  for (int i = 0; i < 3000; ++i) {
    std::string line = around(random_word(random, "abcABC", 40), random_word(random, "aA", 2));
    if (random.percent(10)) line += random.pick(std::array{"^2", "*\nb", " a", "x"});
    mixed += line + (random.percent(3) ? "\n\n" : "\n");
    bracketed += "(" + line + ")\n";
  }
  for (const std::uint64_t count : {1U, 3U}) {
    BatchJob job = job_for("Free(3)");
    job.shard.count = count;
    EXPECT_EQ(run_text(job, mixed).lines, run_text(job, bracketed).lines);
  }
}

// Or they would go by tokens, which is right too, but slower.
TEST(FlatWords, InTheCommonSpellingsAreReadByVectors) {
  LetterTable table{};
  table['x' - 64] = table[1] = 'a';
  table['Y' - 64] = table[2] = 'T';
  for (const Instructions instructions :
       supported_instructions().first(supported_instructions().size() - 1)) {
    const CommonSpellings common = common_spellings_for(instructions);
    const auto read = [&](CommonSpellings::Read spelling, char separator, const std::string& text) {
      const std::string margin(CommonSpellings::margin, separator);
      const std::string padded = margin + text + margin;
      std::string out(CommonSpellings::room_for(text.size()), '?');
      return out.substr(
          0, spelling(table, std::string_view(padded).substr(margin.size(), text.size()), out.data())
                 .value_or(1));
    };
    EXPECT_EQ(read(common.names, ' ', copies("x Y ", 20) + "  xY"), copies("aT", 21));
    EXPECT_EQ(read(common.product, '*', "x*Y^-1*x^2*Y^3*x^-2*x^-3*Y^1*x^9*Y^-4"),
              "ataaTTTAAAAATaaaaaaaaatttt");
    EXPECT_EQ(read(common.list, ',', " 1,-2, 2,  -1"), "atTA");
    EXPECT_EQ(read(common.spaced_list, ' ', "1 -2  2 -1"), "atTA");
  }
}

TEST(FlatWords, YieldToDefinitionsThatTheyCouldHold) {
  const std::string commutator = "a t a T A t A T a t a T A t A T a t a T A t A T";
  EXPECT_THAT(run_text(job_for("G(1,2)"),
                       fmt::format("tb\nab := B; {0} ab b\n{0} ab b\ntb := 1\ntb\n{0} tb\n", commutator))
                  .lines,
              testing::ElementsAre("nontrivial", "trivial", "nontrivial", "trivial", "trivial"));
  EXPECT_THAT(run_text(job_for("Higman"), "a12 := 1\na12\na1*a12\n").lines,
              testing::ElementsAre("trivial", "nontrivial"));
}

TEST(FlatWords, LeaveLargePowersToTheParser) {
  const BatchJob job = job_for("G(1,2)");
  FlatReader reader(job.group->alphabet, false);
  PlainArray<char> letters;
  EXPECT_TRUE(reader.read_equation("t^100*a = a^-2", letters));
  EXPECT_EQ(std::string(letters.data(), letters.size()), copies("t", 100) + "aaa");
  EXPECT_FALSE(reader.read_word(copies("t^999*", 1000) + "a", letters));
  EXPECT_FALSE(reader.read_word("a^(2^64)", letters));
}

}  // namespace
}  // namespace britton::test
