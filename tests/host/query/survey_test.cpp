// `survey`, against classical theorems, minors of matrices, and answers by construction.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <numeric>

#include "host/search/presented/distortion.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::EndsWith;
using testing::HasSubstr;
using testing::StartsWith;

BatchJob survey_job(std::uint64_t steps = survey_steps) {
  BatchJob job;
  job.command = &find_command("survey");
  job.group = many_groups({.steps = steps});
  job.threads = 1;
  job.tietze = true;
  return job;
}

struct Surveyed {
  std::string order;
  std::string abelianisation;
  std::string hyperbolic;
};

Surveyed surveyed(const std::string& group, std::uint64_t steps = survey_steps) {
  Surveyed row;
  std::istringstream(ask(survey_job(steps), group)) >> row.order >> row.abelianisation >> row.hyperbolic;
  return row;
}

TEST(Survey, TellsTriangleGroupsByTheirAngles) {
  for (int p = 2; p <= 3; ++p) {
    for (int q = p; q <= 4; ++q) {
      for (int r = q; r <= 7; ++r) {
        const int excess = q * r + p * r + p * q - p * q * r;
        const std::array groups{
            fmt::format("<a,b | a^{}, b^{}, (a*b)^{}>", p, q, r),
            fmt::format("<a,b,c | a^2, b^2, c^2, (a*b)^{}, (b*c)^{}, (a*c)^{}>", r, p, q)};
        for (int sheets = 2; const std::string& group : groups) {
          const Surveyed row = surveyed(group);
          EXPECT_EQ(row.order, excess > 0 ? std::to_string(sheets * p * q * r / excess) : "infinite")
              << group;
          EXPECT_EQ(row.hyperbolic, excess == 0 ? "no" : "yes") << group;
          sheets *= 2;
        }
      }
    }
  }
}

using SmallMatrix = std::array<std::array<std::int64_t, 3>, 3>;

/// The product of the first k invariant factors is the gcd of the minors of size k.
std::string abelianisation_by_minors(const SmallMatrix& m) {
  std::array<std::int64_t, 4> divisors{1};
  for (std::size_t i = 0; i < 3; ++i) {
    for (std::size_t j = 0; j < 3; ++j) {
      const auto& [u, v] = std::pair(m[(i + 1) % 3], m[(i + 2) % 3]);
      const std::int64_t cofactor = u[(j + 1) % 3] * v[(j + 2) % 3] - u[(j + 2) % 3] * v[(j + 1) % 3];
      divisors[1] = std::gcd(divisors[1], m[i][j]);
      divisors[2] = std::gcd(divisors[2], cofactor);
      if (i == 0) divisors[3] += m[i][j] * cofactor;
    }
  }
  std::map<std::int64_t, int> counts;
  for (std::size_t k = 1; k <= 3; ++k)
    ++counts[divisors[k] == 0 ? 0 : std::abs(divisors[k] / divisors[k - 1])];
  counts.erase(1);
  std::vector<std::string> factors;
  for (const auto& [n, count] : counts) {
    const std::string cyclic = n == 0 ? "Z" : fmt::format("Z/{}", n);
    factors.push_back(count == 1 ? cyclic
                                 : fmt::format("{}^{}", n == 0 ? cyclic : "(" + cyclic + ")", count));
  }
  return factors.empty() ? "1" : fmt::format("{}", fmt::join(factors, "x"));
}

TEST(Survey, FindsTheInvariantFactors) {
  Random random(1);
  for (int trial = 0; trial < trials(300); ++trial) {
    SmallMatrix matrix{};
    std::string group = "<a,b,c | [a,b], [c,a], [B,c]";
    for (auto& row : matrix) {
      for (std::int64_t& entry : row)
        entry = between(random, 0, 2) == 0 ? between(random, -6, 6) * (1 + trial % 3) : 0;
      group += fmt::format(", a^{}*b^{}*c^{}", row[0], row[1], row[2]);
    }
    const std::string expected = abelianisation_by_minors(matrix);
    const Surveyed row = surveyed(group + ">");
    ASSERT_EQ(row.abelianisation, expected) << group;
    EXPECT_EQ(row.hyperbolic, expected.starts_with("Z^") ? "no" : "yes") << group;
  }
  EXPECT_EQ(surveyed("<a,b,c,d,e | a^4, b^6, c^10, d^9, e^4>").abelianisation, "(Z/2)^2xZ/12xZ/180");
  EXPECT_EQ(surveyed("Higman(1000,3)").abelianisation, "(Z/2)^1000");
}

TEST(Survey, SeesThatAGroupIsAbelian) {
  EXPECT_THAT(ask(survey_job(), "<a,b | a^2000000000, b^1999999999, a*b = b*a>"),
              StartsWith("3999999998000000000 Z/3999999998000000000 yes exponent sums"));
  EXPECT_THAT(ask(survey_job(), "<a,b,c | c = a*b, c = b*a, a^1000, b^999>"),
              StartsWith("999000 Z/999000 yes exponent sums"));
  EXPECT_EQ(surveyed("<a,b,c | [a,b], [b,a], [a,c], a^2, b^2, c^2>").order, "infinite");
}

TEST(Survey, RefutesHyperbolicityByConjugatePowersWithNoSearch) {
  constexpr std::uint64_t few_steps = 10'000'000;
  Random random(2);
  const BatchJob free = job_for("Free(3)");
  for (int trial = 0; trial < trials(200); ++trial) {
    const std::string u = random_word(random, "abcABC", 4);
    const std::string v = random_word(random, "abcABC", 4);
    if (ask(free, fmt::format("[{},{}]", u, v)) == "trivial") continue;
    const std::int64_t m = between(random, 2, 4);
    const std::int64_t n = between(random, 1, m - 1) * (trial % 2 == 0 ? 1 : -1);
    const std::string group = fmt::format("<a,b,c,d | ({0})*({1})^{2}*({0})^-1 = ({1})^{3}>", u, v, m, n);
    EXPECT_EQ(surveyed(group, few_steps).hyperbolic, "no") << group;
  }
  EXPECT_THAT(ask(survey_job(), "<a,b,c | a*[b,c]*A = [b,c]^2>"), StartsWith("infinite Z^3 no Magnus"));
  EXPECT_EQ(surveyed("<a,b,c | a*b^2*A = b^3, c^2, [c,a]>", few_steps).hyperbolic, "no");
  EXPECT_EQ(surveyed("<a,b | a^100000 = b^100001>", few_steps).hyperbolic, "no");
}

TEST(Survey, TakesTheInfiniteOrderOfAConjugatePowerFromUniqueForms) {
  EXPECT_THAT(ask(survey_job(), "<a,b,c | a*b*A = b^2, c^2, c*b*c = B, [c,a]>"),
              AllOf(StartsWith("infinite ZxZ/2 no "), HasSubstr("recursive order")));
}

TEST(Survey, ConjugatePowersOfFiniteOrderRefuteNothing) {
  EXPECT_THAT(ask(survey_job(), "<a,b | a*b*A = b^2, a^3>"), StartsWith("21 Z/3 yes"));
  for (const char* group : {"<a,b | a*b*A = b^2, b^7>", "<a,b | (a*b*A*B^2)^3>", "<a,b | a*b*A = b^2, b^2>",
                            "<a,b,c | a*b*A = b^2, c = b^5, c>", "<a,b | a = b^5>"})
    EXPECT_THAT(ask(survey_job(), group), AllOf(StartsWith("infinite "), HasSubstr(" yes "))) << group;
}

TEST(Survey, EachDistortionHoldsInTheFreeGroup) {
  Random random(3);
  const BatchJob free = job_for("Free(2)", "conjugate --verdict-only");
  int found = 0;
  for (int trial = 0; trial < trials(1000); ++trial) {
    const Subject subject(make_presentation({"a", "b"}, {random_word(random, "aabbAB", 9)}));
    const auto spelt = [](LettersView letters) {
      std::string word;
      for (const Letter x : letters) word += "aAbB"[x];
      return word;
    };
    if (subject.lettering.size() < 4 || !subject.spelt) continue;
    Effort effort(1'000'000, 0);
    for_each_distorted_element(*subject.spelt, effort, [&](const Distortion& distortion) {
      const std::string relator = spelt(subject.spelt->relators[0]);
      bool holds = false;
      for (std::size_t i = 0; i < relator.size(); ++i) {
        holds = holds || ask(free, fmt::format("({0})^{1}*{2}{3} ~ ({0})^{4}", spelt(distortion.element),
                                               -distortion.m, relator.substr(i), relator.substr(0, i),
                                               -distortion.n)) == "conjugate";
      }
      EXPECT_TRUE(holds && std::abs(distortion.n) != distortion.m) << relator;
      return ++found > 0;
    });
  }
  EXPECT_GT(found, 5);
}

TEST(Survey, KnowsTheFamilies) {
  EXPECT_THAT(
      run_text(survey_job(),
               "G(1,2)\nBS(2,5)\nBS(3,3)\nHigman\nHydra(3)\nHydraHNN(2)\nFree(0)\nFree(3)\n"
               "Surface(1)\nSurface(2)\n<x,y | x^(x^y) = x^2>\n")
          .lines,
      ElementsAre(StartsWith("infinite Z no Britton"), StartsWith("infinite ZxZ/3 no "),
                  StartsWith("infinite Z^2 no "), StartsWith("infinite 1 no "),
                  StartsWith("infinite Z^2 no "), StartsWith("infinite Z^3 no "), StartsWith("1 1 yes "),
                  StartsWith("infinite Z^3 yes "), StartsWith("infinite Z^2 no "),
                  StartsWith("infinite Z^4 yes Dehn"), StartsWith("infinite Z no as G(1,2)")));
}

TEST(Survey, ReadsEverySpellingOfALine) {
  for (const char* line :
       {"Presentation: <x, y | x x = 1; y y y = 1; x y x y = 1>.",
        "AK(3), second: <a,b : a^2, b^3, (a*b)^2> .", "<a,b : a^2, b^3, (a*b)^2>",
        "G := Group<a,b | a^2, b^3, (a*b)^2>;", "S_3: ⟨a,b ∣ a^2, b^3, abab⟩",
        R"(F := FreeGroup("a","b");; G := F / [F.1^2, F.2^3, (F.1*F.2)^2];)",
        "Generators: a,b Relators: aa, bbb, abab", "m1: Generators: a,b Relators: aa, bbb, abab",
        "[[1,1],[2,2,2],[1,2,1,2]]", "7: ((1,1),(2,2,2),(-1,2,1,2,)).", "[[1 1 0 0] [2 2 2 0] [1 2 1 2]]",
        "[1,1], [], [2,2,2], [1,2,1,2]", "1 1; -2 -2 -2; 1 2 1 2"})
    EXPECT_THAT(ask(survey_job(), line), StartsWith("6 Z/2 yes ")) << line;
  EXPECT_THAT(ask(survey_job(), "[3,3]"), StartsWith("infinite Z^2xZ/2 yes "));
  EXPECT_THAT(ask(survey_job(), "x: BS(2,3)."), StartsWith("infinite Z no "));
  EXPECT_THAT(ask(survey_job(), "<a,b | [ a, b ]>"), HasSubstr("; warning: this is read as one commutator"));
}

TEST(Survey, ABadLineHasItsPlaceAndCostsNoOther) {
  for (const auto& [line, message] : std::vector<std::pair<std::string, std::string>>{
           {"one: <a,b | a^>", "15: expected a word"},
           {"@groups.txt", "1: a survey reads no @FILE"},
           {"two: Nonsense(3)", "6: unknown group 'Nonsense(3)'"},
           {"BS(0,1)", "1: BS(0,1): both exponents"},
           {"label:", "1: expected a group"},
           {"[[1,0,2]]", "5: there is no generator number 0"},
           {"[[1],[2]", "9: expected a list"},
           {"[[[1]]]", "3: expected ']'"},
           {"1 2, 2 1", "4: expected ';'"},
           {"[[]]", "1: the list names no generator"},
           {"[1,99999999999999999999]", "4: expected a number up to"}}) {
    const Printed printed = run_text(survey_job(), "Free(1)\n" + line + "\n<a | a^2>\n");
    EXPECT_THAT(printed.lines, ElementsAre(StartsWith("infinite"), StartsWith("error "), StartsWith("2 ")))
        << line;
    EXPECT_THAT(printed.messages, StartsWith("in:2:" + message));
  }
  BatchJob plain = survey_job();
  plain.tietze = false;
  EXPECT_EQ(ask(plain, "[[1,1]]"), "error a list of relators needs --tietze");
}

TEST(Survey, ACellKeepsItsLinesAndItsLists) {
  const std::string listing = "Generators:\n a,b\nRelators:\n aa\n bbb\n abab";
  EXPECT_THAT(
      run_text(survey_job(), "id,g\n1,\"" + listing + "\"\n2,\n3,\"<a | a^4, // note\na^6>\"\n", "g").lines,
      ElementsAre(StartsWith("6 "), "error the cell is empty", StartsWith("2 ")));
  EXPECT_THAT(run_text(survey_job(), "{\"g\": [[1,1,1], [2,-1]]}\n{\"g\": true}\n", "g").lines,
              ElementsAre(StartsWith("3 "), StartsWith("error ")));
}

const std::string hard_group = "<a,b | a^2, b^3, (a*b)^7, [a,b]^8>";

TEST(Survey, HasFieldsAndNamesItsLimit) {
  BatchJob job = survey_job(1'000'000);
  const std::string lines = "<a | a^6>\n" + hard_group + "\n<a\n";
  EXPECT_THAT(run_text(job, lines).lines[1],
              "unknown 1 unknown unknown; the searches took all their steps (--max-search)");
  job.format = Format::csv;
  EXPECT_THAT(run_text(job, lines).lines,
              ElementsAre("1,6,Z/6,yes,\"exponent sums, as the group is abelian\",,in",
                          "2,unknown,1,unknown,unknown,the searches took all their steps (--max-search),in",
                          StartsWith("3,error,,,,")));
  job.format = Format::jsonl;
  EXPECT_THAT(
      run_text(job, lines).lines,
      ElementsAre(
          StartsWith(R"({"line":1,"order":"6","abelianisation":"Z/6","hyperbolic":"yes","method":"e)"),
          EndsWith(R"j((--max-search)","file":"in"})j"),
          StartsWith(R"({"line":3,"order":"error","detail":)")));
  EXPECT_EQ(surveyed(hard_group).order, "10752");
  job = survey_job();
  job.time_limit = 1e-9;
  EXPECT_THAT(ask(job, hard_group), AllOf(StartsWith("unknown "), EndsWith("; time limit")));
}

TEST(Survey, RowsDoNotDependOnThreadsOrShards) {
  Random random(4);
  std::string lines;
  for (int i = 0; i < 40; ++i) {
    lines += fmt::format("G := Group<a,b | {}, ({})^3>\n", random_word(random, "abAB", 9),
                         random_word(random, "abAB", 4));
  }
  BatchJob job = survey_job(2'000'000);
  const std::vector<std::string> rows = run_text(job, lines).lines;
  ASSERT_EQ(rows.size(), 40);
  job.threads = 3;
  EXPECT_EQ(run_text(job, lines).lines, rows);
  job.shard = {0, 20};
  EXPECT_THAT(run_text(job, lines).lines, ElementsAre(rows[19], rows[39]));
}

}  // namespace
}  // namespace britton::test
