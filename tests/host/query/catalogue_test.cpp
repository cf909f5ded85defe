// From a name or a presentation to its family.
#include "host/query/catalogue.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

using testing::HasSubstr;

TEST(Catalogue, ReadsNamesFreelyAndRefusesWithAReason) {
  EXPECT_EQ(make_group(" g ( -2 , 6 ) ")->name, "G(-2,6)");
  for (const auto& [spelling, reason] : std::vector<std::pair<std::string, std::string>>{
           {"G(40000,-40000)", "equal size may be at most 32767"},
           {"G(0,2)", "non-zero"},
           {"G(1)", "unknown group"},
           {"G(1,2", "expected ')'"},
           {"G(1,99999999999)", "too large"},
           {"Hydra(10^9)", "written out in digits"},
           {"@/dev/null", "the presentation is empty"},
           {"Monster", "G(m,n)"}}) {
    EXPECT_THAT([&name = spelling] { make_group(name); },
                testing::ThrowsMessage<UsageError>(HasSubstr(reason)))
        << spelling;
  }
}

TEST(Catalogue, FamiliesAreRecognisedInOtherLetters) {
  for (const auto& [text, family] : std::vector<std::pair<std::string, std::string>>{
           {"<a,b | a^(a^b) = a^2>", "G(1,2)"},
           {"<x,y | y*x*y^-1*x^-1*y>", "BS(1,2)"},
           {"<a,b,c,d | b^a = b^2, c^b = c^2, d^c = d^2, a^d = a^2>", "Higman(4,2)"},
           {"<u,v,w | w^u = v, (w^2)^v = w^-6>", "G(2,-6)"},
           {"<u,v,w | w^u = v, (w^2)^v = w^3>", "G(2,3)"},
           {"<p,q,r,s | p^q = p^3, s^r = s^3, q^s = q^3>", "a chain of 3 groups BS(1,3)"},
           {"<s,x | (x^3)^s = x^2>", "BS(2,3)"},
           {"<t,a | a*t^2 = t^4*a>", "BS(2,4)"},
           {"<z,y,x,s | z^s = z*y, [x,s], y^s = y*x>", "Hydra(3)"},
           {"<q,x,y,s | [x,s], s*y/s = y*x, [q,x/s], [q,y/s]>", "HydraHNN(2)"}}) {
    const BatchJob job = job_for(text);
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
  EXPECT_EQ(make_group("<a,b | a^2*b^3>")->name, "the presented group");
}

TEST(Catalogue, ALongChainIsRecognisedInAnyOrder) {
  std::vector<std::string> relators;
  std::string text = "<x0";
  for (int i = 1; i < 600; ++i) {
    text += fmt::format(",x{}", i);
    relators.push_back(fmt::format("x{0}*x{1}/x{0}*x{1}^2,", i, i - 1));
  }
  Random(1).shuffle(relators);
  text += "|";
  for (const std::string& relator : relators) text += relator;
  text.back() = '>';
  EXPECT_EQ(ask(text, "solve", "[x599, x0]*x599*x598/x599*x598^2*[x0, x599]"), "trivial");
}

}  // namespace
}  // namespace britton::test
