// Reading presentations, recognising families, and the search for automatic structures.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <filesystem>
#include <numeric>

#include "host/automata/rewriting.hpp"
#include "host/groups/catalogue.hpp"
#include "host/io/files.hpp"
#include "host/io/source.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr const char* triangle = "<a,b | a^2, b^3, (a*b)^7>";

TEST(Presentations, EveryFormGivesTheSameRelators) {
  const std::vector<Word> expected = read_presentation(triangle).relators;
  for (const char* text : {"Finitely presented group < a, b | a^2, b^3, (a*b)^7 >",
                           "G<x,y> := Group< x, y | x^2 = y^3 = (x*y)^7 = Id(G) >;",
                           "⟨F.1, F.2 | F.1^2, F.2^2 = F.2^-1, # note\n (F.1*F\\\n.2)^7⟩",
                           "Generators:\n   a,b\nRelators:\n   aa\n   bbb\n   ababababababab\n",
                           "# note\nR := rec(isRWS := true, ordering := \"a,)\", weight := [1,[2]], "
                           "generatorOrder := [a,b,bb],\n"
                           " inverses := [a,bb,b], equations := [[b*b,bb], [(a*b)^7,IdWord]]);",
                           "_RWS := rec(generatorOrder := [a,b^-1,b], inverses := [a,b,b^-1], equations := "
                           "[[b^3,IdWord],[(a*b)^7,IdWord]]);"}) {
    EXPECT_EQ(read_presentation(text).relators, expected) << text;
  }
  EXPECT_EQ(read_presentation("Group<a,b | (a,b)>").relators, read_presentation("<a,b | [a,b]>").relators);
  for (const char* text : {"<a,b>", "<a,b | >", "<a, b | 1, a*A>"})
    EXPECT_TRUE(read_presentation(text).relators.empty());
}

TEST(Presentations, FaultsHaveTheirPlace) {
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"<a,b | a^2,\n c>", "<group>:2:2: unknown name 'c'"},
           {"<a,a | >", "named twice"},
           {"<a,b | a^2", "expected ',' or '>'"},
           {"<fp group on the generators [ a, b ]>", "without its relators"},
           {"<a,b | (a*b)^(10^30)>", "syllables"},
           {"<a | a^(2^40)>", "below 2^31"},
           {"R := rec(generatorOrder := [a,A,c], inverses := [A,a], equations := []);", "monoid"},
           {"@/no/such/file", "cannot read"},
           {"<a,b | (a^2)^(a^b) = a^3>", "no efficient algorithm"},
           {"Hydra(1000000000)", "from 1 to 127"},
           {"Free(1000)", "from 0 to 127"}}) {
    EXPECT_THAT([&spelling = text] { make_group(spelling); }, ThrowsMessage<UsageError>(HasSubstr(message)))
        << text;
  }
}

TEST(Presentations, FamiliesAreRecognisedInOtherLetters) {
  for (const auto& [text, family] : std::vector<std::pair<std::string, std::string>>{
           {"<a,b | a^(a^b) = a^2>", "G(1,2)"},
           {"<x,y | y*x*y^-1*x^-1*y>", "BS(1,2)"},
           {"<a,b,c,d | b^a = b^2, c^b = c^2, d^c = d^2, a^d = a^2>", "Higman(4,2)"},
           {"<u,v,w | w^u = v, (w^2)^v = w^-6>", "G(2,-6)"},
           {"<s,x | (x^3)^s = x^2>", "BS(2,3)"},
           {"<t,a | a*t^2 = t^4*a>", "BS(2,4)"},
           {"<z,y,x,s | z^s = z*y, [x,s], y^s = y*x>", "Hydra(3)"},
           {"<q,x,y,s | [x,s], s*y/s = y*x, [q,x/s], [q,y/s]>", "HydraHNN(2)"}}) {
    const Job job = job_for(text);
    EXPECT_EQ(job.group->name, family);
    for (const std::string& relator : job.group->relations) {
      EXPECT_EQ(ask(job, relator), "trivial") << relator;
      const std::string word =
          fmt::format("({0})^{1}*{1}^3*{2}^-1", relator, job.group->alphabet.written[0].name,
                      job.group->alphabet.written[1].name);
      EXPECT_EQ(ask(job, word), "nontrivial");
      if (!family.starts_with("HydraHNN")) {
        EXPECT_EQ(ask(job, ask(text, "reduce", word) + " = " + word), "trivial") << text;
      }
    }
  }
  EXPECT_EQ(ask("<a,b | a^(a^b) = a^2>", "reduce", "a^(a^(a^b*b))"),
            ask("<a,b | a^(a^b) = a^2>", "reduce", "a^((a^2)^b)"));
  EXPECT_EQ(ask("<a,b | [a,b]>", "length", "a^5*b*A^2"), "4");
  EXPECT_THAT(make_group("<a,b | a^2*b^3>")->method, HasSubstr("automatic"));
}

std::vector<std::uint64_t> growth(const std::string& text, std::size_t radius) {
  const Automatic automatic(read_presentation(text), {});
  const Automaton& words = automatic.structure.words;
  std::vector<std::uint64_t> counts(words.size());
  counts[0] = 1;
  std::vector<std::uint64_t> spheres;
  while (spheres.size() <= radius) {
    spheres.push_back(std::accumulate(counts.begin(), counts.end(), std::uint64_t{0}));
    std::vector<std::uint64_t> next(words.size());
    for (std::uint32_t s = 0; s < words.size(); ++s) {
      for (const Arrow& arrow : words.from(s)) next[arrow.target] += counts[s];
    }
    counts = next;
  }
  return spheres;
}

TEST(Structures, AcceptorsHaveTheKnownGrowth) {
  // Cannon's series (1 + 2x + 2x^2 + 2x^3 + x^4) / (1 - 6x - 6x^2 - 6x^3 + x^4).
  EXPECT_THAT(growth("<a,b,c,d | [a,b]*[c,d]>", 6), testing::ElementsAre(1, 8, 56, 392, 2736, 19096, 133288));
  EXPECT_THAT(growth("<a,b | [a,b]>", 4), testing::ElementsAre(1, 4, 8, 12, 16));
  EXPECT_THAT(growth("<a,b,c | a^2, b^2, c^2, (a*b)^3, (b*c)^3, (a*c)^2>", 7),
              testing::ElementsAre(1, 3, 5, 6, 5, 3, 1, 0));
  EXPECT_THAT(growth("<a,b,c | b^a = b^2, c^b = c^2, a^c = a^2>", 1), testing::ElementsAre(1, 0));
  const std::vector<std::uint64_t> klein = growth("<a,b | a^2, b^3, (a*b)^7, [a,b]^4>", 30);
  EXPECT_EQ(std::accumulate(klein.begin(), klein.end(), std::uint64_t{0}), 168);
}

TEST(Structures, NothingIsClaimedWithoutAProof) {
  SearchOptions options;
  options.steps = 20'000'000;
  EXPECT_THAT([&] { make_group("<a,b,c | a^b = a^2, [a,c], [b,c]>", options); },
              ThrowsMessage<UsageError>(HasSubstr("no shortlex automatic structure was proved")));
  for (const char* text : {"<a,b | a^2, b^3, (a*b)^6>", "<a,b | a*b*a = b*a*b>"}) {
    Job job = job_for("G(1,2)", "length");
    job.group = make_group(text, options);
    EXPECT_THAT(job.group->hyperbolicity(), testing::StartsWith("not proved hyperbolic"));
    EXPECT_THAT(run_text(job, "(a*b*a*B)^2000*(b*A*B*A)^2000*a\n(a*B)^(10^30)\n").lines,
                testing::ElementsAre("1", HasSubstr("not proved hyperbolic")));
  }
}

TEST(Structures, OneLongReductionIsCountedAsItGoes) {
  Effort effort(1'000'000'000, 100);
  Rewriting rewriting({Letters{1, 0}}, effort);
  rewriting.add({Letters(20'000, 0), {}});
  int ticks = 0;
  effort.tick = [&] { ++ticks; };
  EXPECT_EQ(rewriting.reduce({}, Letters(10'000, 0)).size(), 10'000);
  EXPECT_GT(ticks, 3);
}

TEST(Structures, FilesAreCheckedAndFormat1Loads) {
  SearchOptions options;
  options.structure_file = BRITTON_SOURCE "/tests/data/triangle237.structure1";
  Job job = job_for("G(1,2)", "order");
  job.group = make_group(triangle, options);
  EXPECT_EQ(ask(job, "a*b"), "7");
  EXPECT_THAT([&] { make_group("<a,b | a^2, b^3, (a*b)^8>", options); },
              ThrowsMessage<UsageError>(HasSubstr("another presentation")));

  std::string text = read_text_file(options.structure_file, 1 << 20);
  options.structure_file = testing::TempDir() + fmt::format("britton-{}.structure", getpid());
  const std::string method = make_group(triangle, options)->method;
  options.steps = 1;
  EXPECT_EQ(make_group(triangle, options)->method, method);
  text[text.size() / 2] ^= 1;
  replace_file(options.structure_file, text);
  EXPECT_THAT([&] { make_group(triangle, options); }, ThrowsMessage<UsageError>(HasSubstr("damaged")));
  std::filesystem::remove(options.structure_file);
}

}  // namespace
}  // namespace britton::test
