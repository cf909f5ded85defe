// Magnus's breakdown alone, against the searches, against G(m,n) through embeddings, and at its limits.
#include "host/families/magnus/magnus.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "host/query/catalogue.hpp"
#include "host/search/presented/presented.hpp"
#include "host/words/letters.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

using testing::HasSubstr;

class OneRelator {
 public:
  explicit OneRelator(const std::string& text) : presentation_(read_presentation(text)) {}

  bool is_trivial(const std::string& text, std::uint64_t steps = 1'000'000'000) {
    Cursor cursor(text);
    Effort effort(steps, 0);
    const bool verdict = magnus_.is_trivial(parser_.word(cursor), effort);
    last_steps = effort.spent();
    return verdict;
  }

  std::uint64_t last_steps = 0;

 private:
  Presentation presentation_;
  Workspace workspace_{presentation_.alphabet.rank(), 2};
  Parser parser_{presentation_.alphabet, workspace_};
  Magnus magnus_{workspace_, presentation_.relators.at(0)};
};

TEST(Magnus, AgreesWithTheSearchesOnRandomRelators) {
  Random random(33);
  std::array<int, 2> compared{};
  for (int trial = 0; trial < trials(120); ++trial) {
    const std::string_view letters = trial % 3 == 0 ? "abcABC" : "abAB";
    const std::string relator =
        copies(random_word(random, trial % 12 == 0 ? "abAB" : letters, 12), trial % 7 == 0 ? 2 : 1);
    const std::string generators = letters.size() == 6 ? "a,b,c" : "a,b";
    const std::string spelling =
        fmt::format("<{} | 1*{}1>", generators, relator.empty() ? "" : relator + "*");
    Presentation twice = read_presentation(spelling);
    if (twice.relators.empty()) continue;
    OneRelator group(spelling);
    // With its relator given twice, the searches do without Magnus.
    twice.relators.push_back(inverse(twice.relators[0]));
    BatchJob searches;
    searches.group = searched_group(twice, {.steps = 300'000});
    for (int query = 0; query < 12; ++query) {
      std::string word = scramble(random, 1 + random.below(60), letters, {relator});
      ASSERT_TRUE(group.is_trivial(word + "*1")) << spelling << word;
      // A commutator has no exponent sum that would give it away.
      const std::string u = random_word(random, letters, 3);
      const std::string v = random_word(random, letters, 3);
      word.insert(random.below(word.size() + 1), u + v + inverse_letters(u) + inverse_letters(v));
      const std::string expected = ask(searches, word + "*1");
      if (!expected.ends_with("trivial")) continue;
      ASSERT_EQ(group.is_trivial(word + "*1"), expected == "trivial") << spelling << word;
      ++compared[expected == "trivial" ? 1 : 0];
    }
  }
  EXPECT_GT(std::ranges::min(compared), trials(200));
}

class MagnusEmbeds : public testing::TestWithParam<Exponents> {};

// G(m,n) embeds in both groups, with b as a square or as a product.
TEST_P(MagnusEmbeds, BaumslagsGroupsWithTheirTowers) {
  const auto [m, n] = GetParam();
  const auto family = make_group(GetParam().group());
  for (const auto& [generators, b] : {std::pair<std::string, std::string>{"a,b", "bb"}, {"a,b,c", "cbc"}}) {
    const std::string t = around(b, "a");
    OneRelator group(fmt::format("<{} | {}*a^{}*{} = a^{}>", generators, t, m, inverse_letters(t), n));
    Random random(1);
    for (const Workload& workload : family->workloads) {
      for (const bool is_spoilt : {false, true}) {
        const Sample sample = workload.make(random, 2000, is_spoilt);
        std::string image = "1*";
        for (const char letter : sample.text) {
          const std::string positive = generator_of(letter) == gen_a   ? "a"
                                       : generator_of(letter) == gen_t ? t
                                                                       : b;
          image += exponent_of(letter) > 0 ? positive : inverse_letters(positive);
        }
        ASSERT_EQ(group.is_trivial(image), ask(GetParam().group(), "solve", sample.text) == "trivial")
            << workload.name << " on " << generators;
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(In, MagnusEmbeds,
                         testing::Values(Exponents{1, 2}, Exponents{1, -3}, Exponents{2, 6}, Exponents{2, 2},
                                         Exponents{2, 3}),
                         testing::PrintToStringParamName());

TEST(Magnus, KeepsTowersAsNumbers) {
  OneRelator group("<a,b | a^(a^(b^2)) = a^2>");
  EXPECT_TRUE(group.is_trivial("[a^((a^(b^2))^tower(7)), a]"));
  EXPECT_FALSE(group.is_trivial("[a^(b^tower(7)), a]"));
  OneRelator trefoil("<a,b | a^2 = b^3>");
  EXPECT_TRUE(trefoil.is_trivial("[a^tower(6), b]"));
  EXPECT_FALSE(trefoil.is_trivial("[a^(tower(6) + 1), b^tower(6)]"));
}

TEST(Magnus, TakesTheSameStepsWhateverCameBefore) {
  OneRelator group("<a,b | BBABAbabBababbBABA>");
  EXPECT_FALSE(group.is_trivial("[a^2,b^3]"));
  const std::uint64_t first = group.last_steps;
  EXPECT_THROW(group.is_trivial("[a^2,b^3]", first - 1), Exhausted);
  EXPECT_FALSE(group.is_trivial("[a^2,b^3]", first));
  EXPECT_EQ(group.last_steps, first);
}

TEST(Magnus, GoesThroughManyLevelsWithoutRecursion) {
  OneRelator group("<a,b | (a*b)^300*b*(a*b)^303*b>");
  EXPECT_TRUE(group.is_trivial("((a*b)^300*b*(a*b)^303*b)^b"));
  EXPECT_FALSE(group.is_trivial("[a,b]"));
}

TEST(Magnus, AnswersThroughTheSearchesAndNamesItsLimits) {
  constexpr const char* relative = "<a,b | a^(a^(b^2)) = a^2>";
  const auto with_steps = [&](std::uint64_t steps) {
    BatchJob job;
    job.group = make_group(relative, {.steps = steps});
    return job;
  };
  EXPECT_EQ(ask(relative, "solve", "a"), "nontrivial");
  EXPECT_EQ(ask(relative, "order", "a"), "infinite");
  EXPECT_EQ(ask(relative, "order", "a^(a^(b^2))/a^2"), "1");
  Budget budget;
  const Description description = describe(*with_steps(1'000'000).group, budget);
  EXPECT_THAT(description.method, HasSubstr("Magnus"));
  EXPECT_EQ(description.completeness, "yes");
  BatchJob short_words = with_steps(100'000);
  short_words.limits.reduced_length = 1000;
  EXPECT_THAT(ask(short_words, "[(a*a^b)^1000, a]"), HasSubstr("--max-reduced-length"));
  EXPECT_EQ(ask(with_steps(100'000), "[(a*a^b)^(10^6), a]"),
            "unknown Magnus's method took all its steps (--max-search)");
}

TEST(Magnus, KnowsAProperPower) {
  const auto is_power = [](const char* relator) {
    return is_proper_power(read_presentation(fmt::format("<a,b | {}>", relator)).relators.at(0));
  };
  EXPECT_TRUE(is_power("a^2") && is_power("abab") && is_power("abaabaab*a") && is_power("b*(a*b^2)^3*B"));
  EXPECT_FALSE(is_power("a") || is_power("ababa") || is_power("a^2*b^2"));
  EXPECT_EQ(ask("<a,b | (a*b)^3>", "order", "b*a"), "3");
}

}  // namespace
}  // namespace britton::test
