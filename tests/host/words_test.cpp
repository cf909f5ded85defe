// The syntax of words, and files as people save them.
#include <gmock/gmock.h>
#include <unistd.h>
#include <zlib.h>

#include <fstream>

#include "host/words/letters.hpp"
#include "host/words/lines.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;
using namespace std::string_literals;

TEST(Syntax, EveryFormMeansWhatItShould) {
  const std::vector<std::pair<std::string, std::string>> forms{
      {"a b·t*B⋅a", "abtBa"},
      {"a/b/t", "aBT"},
      {"a/(b*t)", "aTB"},
      {"a^-1 b^(-1) t^{-1} a**-1 b⁻¹ t^−1", "ABTABT"},
      {"(a*b)^-2", "BABA"},
      {"(ab)²t", "ababt"},
      {"a^2b", "aab"},
      {"a^+2", "aa"},
      {"a^b", "Bab"},
      {"a^bt", "Babt"},
      {"a^(b*t)", "TBabt"},
      {"(a^b)^2", "Baab"},
      {"[a,b]", "ABab"},
      {"Comm(a*t, b)", "TABatb"},
      {"[[a,b],t]", "BAbaTABabt"},
      {"1*a*()*ε*IdWord*<identity ...>*<identity>*1^5*[1,b]", "a"},
      {"a^(2^3^0 - 1*3 + 2)", "a"},
      {"a^(-2^2)", "AAAA"},
      {"a^tower(2)", "aaaa"},
      {"a^0b", "b"},
      {"(b a t B)^2", "batatB"},
      {"a^000000000000002", "aa"},
      {"n := 2; w := b^n;; w^n", "bbbb"},
      {"w := a; w := w*b; w", "ab"},
      {"w1 := a; w12 := b; w12w1", "ba"},
      {"F.1 := a*b; x_y := F.1^-1; x_y", "BA"},
      {"e := 1; a^e*e", "a"},
      {"\u00a0a\t\u2009b", "ab"}};
  for (const auto& [form, letters] : forms) {
    EXPECT_EQ(ask("G(1,2)", "solve", form + " = " + letters), "trivial") << form;
    EXPECT_EQ(ask("G(1,2)", "solve", form + " == " + letters + "a;"), "nontrivial") << form;
  }
}

TEST(Syntax, ErrorsHaveTheirPlaceAndAHint) {
  const std::vector<std::pair<std::string, std::string>> errors{
      {"a*c", "1:3: unknown name 'c'; the generators are a t b"},
      {"ta2", "1:2: unknown name 'a2'; for a power write a^2"},
      {"a1", "1:1: unknown name 'a1'"},
      {"b*a^2^3", "1:6: a^2^3 is ambiguous: write (a^2)^3 or a^(2^3)"},
      {"a^-2^3", "write (a^-2)^3 or a^(-2^3)"},
      {"a^b^t", "ambiguous"},
      {"(a*b", "1:5: expected ')', found the end"},
      {"a*b)", "1:4: expected the end of the query, found ')'"},
      {"(a]", "1:3: expected ')'"},
      {"a^", "1:3: expected a word or a number"},
      {"a·b·?", "1:5: "},
      {"[1,2,-1]", "--tietze"},
      {"[a,b,t]", "two entries"},
      {"[a]", "two entries"},
      {"2*a", "1:1: expected a word, found a number"},
      {"2-1", "expected a word"},
      {"a^(b+1)", "1:4: expected a number, found a word"},
      {"a^(4/2)", "cannot be divided"},
      {"a^(2^-1)", "1:5: a negative power"},
      {"a = b = 1", "1:7: "},
      {"a; b", "one query"},
      {"a := b; a", "is a generator"},
      {"ab\0a"s, "1:3: expected the end of the query, found the byte 0x00"},
      {"a\xe9", "0xE9, which is not UTF-8"},
      {"a*\\\nb*\\\n  c", "3:3: unknown name"},
      {"a # note\n *?", "2:3: "}};
  for (const auto& [text, message] : errors) {
    const Printed printed = run_text(job_for("G(1,2)"), text + "\nbB\n");
    EXPECT_THAT(printed.lines, ElementsAre(StartsWith("error "), "trivial")) << text;
    EXPECT_THAT(printed.messages, HasSubstr(message)) << text;
  }
}

TEST(Syntax, TietzeListsAndBlankLines) {
  Job job = job_for("G(1,2)");
  job.tietze = job.blank_is_identity = true;
  EXPECT_THAT(run_text(job, "[2, 1, -2, -1, -1]\n[]\n\n# no query\n[1,2] = [2,1]\n[4]\n[0]\n").lines,
              ElementsAre("trivial", "trivial", "trivial", "nontrivial",
                          "error there is no generator number 4", StartsWith("error")));
}

TEST(Syntax, DefinitionsHoldForTheFileOrTheLine) {
  const Printed printed = run_text(
      job_for("G(1,2)"), "w := a\nw := b; v := t; w = b\nw = a\nv\nw := (; u := b\nw\nu = b\nab := aA\nab\n");
  EXPECT_THAT(printed.lines, ElementsAre("trivial", "trivial", StartsWith("error unknown name 'v'"),
                                         "error the definition of 'w' had an error", "trivial", "trivial"));
  EXPECT_THAT(printed.messages, HasSubstr("in:5:7: "));
}

TEST(Syntax, WrappedLines) {
  EXPECT_THAT(
      run_text(job_for("G(1,2)"), "a^1\\\n1 = a^11\nt*a*T # first\n   *A\n*A\na # no wrap \\\nA\n").lines,
      ElementsAre("trivial", "trivial", "nontrivial", "nontrivial"));
}

TEST(Syntax, NestingNeedsNoCallStack) {
  Job job = job_for("G(1,2)");
  std::string text;
  for (int i = 0; i < 200000; ++i) text += "(a";
  for (int i = 0; i < 200000; ++i) text += ")^-1";
  EXPECT_THAT(ask(job, text), HasSubstr("--max-nesting"));
  job.limits.nesting = 1000000;
  EXPECT_EQ(ask(job, text), "trivial");
}

std::string widened(std::u32string_view text, std::size_t unit, bool big_endian) {
  std::string bytes;
  for (const char32_t c : text) {
    for (std::size_t i = 0; i < unit; ++i)
      bytes += static_cast<char>(c >> 8 * (big_endian ? unit - 1 - i : i));
  }
  return bytes;
}

std::string gzipped(std::string text) {
  z_stream stream{};
  deflateInit2(&stream, 6, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
  std::string packed(deflateBound(&stream, text.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(text.data());
  stream.avail_in = static_cast<uInt>(text.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  deflate(&stream, Z_FINISH);
  deflateEnd(&stream);
  return packed.substr(0, stream.total_out);
}

TEST(Files, ReadAlikeHoweverTheyWereSaved) {
  const std::string clean = "taTAA\nt·a⁻¹\n\nc\nb\\\nB\n";
  const std::u32string wide = U"\uFEFFtaTAA\r\nt·a⁻¹\r\n\r\nc\r\nb\\\r\nB\r\n";
  const Printed expected = run_text(job_for("G(1,2)"), clean);
  ASSERT_THAT(expected.lines, ElementsAre("trivial", "nontrivial", StartsWith("error"), "trivial"));
  for (const std::string& saved :
       {"\uFEFF" + clean, "taTAA\rt·a⁻¹\r\rc\rb\\\rB"s, "taTAA \t# caf\xe9\nt·a⁻¹\u00a0\n \nc\nb\\ \nB\n"s,
        widened(wide, 2, false), widened(wide, 2, true), widened(wide.substr(1), 2, false),
        widened(wide.substr(1), 2, true), widened(wide, 4, false), widened(wide, 4, true), gzipped(clean),
        gzipped(widened(wide, 2, false)), gzipped(clean.substr(0, 8)) + gzipped(clean.substr(8))}) {
    const Printed printed = run_text(job_for("G(1,2)"), saved);
    EXPECT_EQ(printed.lines, expected.lines) << saved;
    EXPECT_EQ(printed.messages, expected.messages) << saved;
  }
}

TEST(Files, DamageIsReported) {
  EXPECT_THROW(run_text(job_for("G(1,2)"), gzipped("taTAA\n").substr(0, 20)), UsageError);
  EXPECT_THAT(run_text(job_for("G(1,2)"), widened(U"\uFEFFa\xD800\nbB\n", 2, false)).lines,
              ElementsAre(StartsWith("error"), "trivial"));
  EXPECT_TRUE(run_text(job_for("G(1,2)"), "").lines.empty());
}

TEST(Files, BlocksEndOnlyBetweenLogicalLines) {
  Random random(3);
  constexpr std::array pieces{"a", "ab", "\n", "\n", "\\", "*", " ", "#", "w:=", "aaaaaaaaaaaaaaaaaaaa"};
  for (int trial = 0; trial < trials(300); ++trial) {
    std::string text;
    for (int i = 0; i < 80; ++i) text += random.pick(pieces);
    std::vector<std::tuple<std::string, std::uint64_t, LineKind>> whole;
    std::vector<std::tuple<std::string, std::uint64_t, LineKind>> cut;
    const auto split = [](LineSplitter splitter, auto& out) {
      for (Line line; splitter.next(line);) out.emplace_back(line.text, line.number, classify(line, true));
    };
    split({text, 1}, whole);
    const auto source = string_source(text);
    BlockReader reader(*source, 1000, false);
    FlatStack<char> block;
    for (std::uint64_t first = 1, lines = 0; (lines = reader.read(block, 8)) > 0; first += lines)
      split({{block.data(), block.size()}, first, reader.facts()}, cut);
    ASSERT_EQ(cut, whole) << text;
  }
}

/// A regular file's long lines are read in pieces by all threads, and a string's by the plain loop.
TEST(Files, LongLinesAreTheSameFromAFile) {
  Random random(4);
  constexpr std::array marks{"\n", "\r\n", "\r", "\\\n", "\\ \r\n", "\n *", "#", ";w:=", "\n\n"};
  const std::string path = testing::TempDir() + "britton-" + std::to_string(getpid()) + ".txt";
  const auto lines_of = [](std::unique_ptr<Source> stored, std::uint64_t limit) {
    const auto source = decoded(std::move(stored), "in");
    BlockReader reader(*source, limit, false);
    FlatStack<char> block;
    std::vector<std::tuple<std::string, std::uint64_t, LineKind>> all;
    for (std::uint64_t first = 1, lines = 0; (lines = reader.read(block, 1 << 18)) > 0; first += lines) {
      LineSplitter splitter({block.data(), block.size()}, first, reader.facts());
      for (Line line; splitter.next(line);) {
        if (line.bytes > limit) line.text = line.stored = "overlong";
        line.bare = std::min(line.bare, line.text.size());
        all.emplace_back(line.text, line.number, classify(line, true));
      }
    }
    return all;
  };
  std::string letters;
  while (letters.size() < 1 << 21) letters += std::to_string(random.below(1 << 30));
  for (int trial = 0; trial < trials(40); ++trial) {
    std::string text = trial % 5 == 0 ? "\xef\xbb\xbf" : "";
    for (int i = 0; i < 3; ++i) {
      // Reads and their pieces end at multiples of 2^17, or just past them.
      const std::size_t length = ((random.below(12) + 1) << 17) + random.below(16) - 4;
      text += letters.substr(random.below(1000), length) + (random.percent(90) ? random.pick(marks) : "");
    }
    std::ofstream(path, std::ios::binary) << text;
    const std::uint64_t limit = trial % 4 == 0 ? 700'000 : 1 << 30;
    ASSERT_TRUE(lines_of(file_source(path), limit) == lines_of(string_source(text), limit)) << trial;
  }
  const auto file = file_source(path);
  std::ofstream(path, std::ios::binary) << letters << "#:";
  std::string room(2 * letters.size(), ' ');
  EXPECT_TRUE(room.substr(0, file->read_before(":#", room)) == letters);
  EXPECT_EQ(room.substr(0, file->read(room.data(), 8)), "#:");
  std::remove(path.c_str());
}

TEST(Files, AnOverlongLineCostsOnlyItself) {
  Job job = job_for("G(1,2)");
  job.limits.line_length = 100;
  std::string wrapped;
  for (int i = 0; i < 300000; ++i) wrapped += "aA\\\n";
  const Printed printed = run_text(job, "bB\n" + std::string(2000000, 'a') + "\n" + wrapped +
                                            "aA\nc\nw := a\nw := " + std::string(200, 'b') + "\nw\n");
  EXPECT_THAT(printed.lines, ElementsAre("trivial", HasSubstr("--max-line-length"),
                                         HasSubstr("--max-line-length"), HasSubstr("'c'"), HasSubstr("'w'")));
  EXPECT_THAT(printed.messages, HasSubstr("in:300004:1: unknown name 'c'"));
}

TEST(Files, AnOverlongWrappedLineStaysOneWhereverItIsCut) {
  std::string text;
  for (int i = 0; i < 10000; ++i) text += "aA\\\n";
  for (std::size_t limit = 100; limit < 108; ++limit) {
    for (std::size_t shift = 0; shift < 4; ++shift) {
      const auto source = string_source(std::string(shift, 'b') + text + "a\nb\n");
      BlockReader reader(*source, limit, false);
      FlatStack<char> block;
      ASSERT_EQ(reader.read(block, 8), 10001);
      LineSplitter splitter({block.data(), block.size()}, 1);
      Line line;
      ASSERT_TRUE(splitter.next(line) && line.stored.size() > limit && !splitter.next(line));
    }
  }
}

TEST(Letters, EveryOtherByteIsSeenAtEveryPlace) {
  for (int byte = 0; byte < 256; ++byte) {
    const auto c = static_cast<char>(byte);
    for (const std::size_t place : {0U, 31U, 4063U, 4064U, 8999U}) {
      std::string text(9000, 'b');
      text[place] = c;
      const bool plain = std::string_view("aAtTbB").find(c) != std::string_view::npos;
      ASSERT_EQ(scan_letters(text, true),
                plain ? std::optional(8999 + (c == 'b') - (c == 'B')) : std::nullopt);
    }
  }
  const std::string many(5'000'001, 'B');
  EXPECT_EQ(scan_letters(many, true), -5'000'001);
  EXPECT_EQ(scan_letters(many + "c", true), std::nullopt);
  EXPECT_EQ(scan_letters("atb", false), std::nullopt);
  EXPECT_EQ(count_newlines(std::string(1000, '\n')), 1000);
}

}  // namespace
}  // namespace britton::test
