// Reading presentations.
#include <gmock/gmock.h>

#include "host/groups/catalogue.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Presentations, EveryFormGivesTheSameRelators) {
  const std::vector<Word> expected = read_presentation("<a,b | a^2, b^3, (a*b)^7>").relators;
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
           {"Hydra(1000000000)", "from 1 to 127"},
           {"Free(300000)", "from 0 to 250000"}}) {
    EXPECT_THAT([&spelling = text] { make_group(spelling); }, ThrowsMessage<UsageError>(HasSubstr(message)))
        << text;
  }
}

}  // namespace
}  // namespace britton::test
