// The stages for flat words in presented groups, against free reduction on a string and against permutations.
#include <gmock/gmock.h>

#include "host/words/letters.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

/// Conjugates of relators and cancelling pairs, nested at random. About half then have a letter changed.
std::vector<std::string> nested_words(std::string_view letters, const std::vector<std::string>& relators) {
  Random random(1);
  std::vector<std::string> words(static_cast<std::size_t>(trials(2000)));
  for (std::string& word : words) {
    for (std::size_t n = 1 + random.below(8); n > 0; --n) {
      const std::string u = random_word(random, letters, 9);
      word.insert(random.below(word.size() + 1),
                  u + relators[random.below(relators.size())] + inverse_letters(u));
    }
    if (random.percent(50)) word.replace(random.below(word.size()), 1, random_word(random, letters, 2));
  }
  return words;
}

std::string as_lines(const std::vector<std::string>& words) {
  std::string text;
  for (const std::string& word : words) text += word + "\n";
  return text;
}

/// Returns how many words the stage has decided.
template <class IsTrivial>
std::uint64_t decided_rightly(const BatchJob& job, std::string_view stage,
                              const std::vector<std::string>& words, IsTrivial is_trivial) {
  std::vector<std::string> expected;
  expected.reserve(words.size());
  for (const std::string& word : words) expected.emplace_back(is_trivial(word) ? "trivial" : "nontrivial");
  EXPECT_GT(std::ranges::count(expected, "trivial"), std::ssize(words) / 4);
  EXPECT_GT(std::ranges::count(expected, "nontrivial"), std::ssize(words) / 4);
  const Printed printed = run_text(job, as_lines(words));
  EXPECT_EQ(printed.lines, expected);
  return printed.stages.of(stage);
}

TEST(FlatStages, DecideEveryWordOfAFreeGroup) {
  const auto cancels = [](const std::string& word) {
    std::string reduced;
    for (const char letter : word)
      reduced.ends_with(static_cast<char>(letter ^ 'a' ^ 'A')) ? reduced.pop_back()
                                                               : reduced.push_back(letter);
    return reduced.empty();
  };
  const std::vector<std::string> words = nested_words("abcdeABCDE", {""});
  EXPECT_EQ(decided_rightly(job_for("Free(5)"), "free reduction", words, cancels), words.size());
  const Printed orders = run_text(job_for("Free(5)", "order"), "abBA\nabAB\n");
  EXPECT_THAT(orders.lines, testing::ElementsAre("1", "infinite"));
  EXPECT_EQ(orders.stages.of("free reduction"), 2);
  EXPECT_EQ(ask("Free(5)", "solve", "1"), "trivial");
  EXPECT_EQ(ask("Free(5)", "solve", "e"), "nontrivial");
}

TEST(FlatStages, DecideEveryWordOfAFiniteGroupOnceItsTableIsKnown) {
  // A5, by a = (0 1)(2 3) and b = (0 2 4).
  const auto fixes_all = [](const std::string& word) {
    constexpr std::array<std::array<std::size_t, 5>, 3> moves{
        {{1, 0, 3, 2, 4}, {2, 1, 4, 3, 0}, {4, 1, 0, 3, 2}}};
    std::array<std::size_t, 5> points{0, 1, 2, 3, 4};
    for (const char letter : word) {
      for (std::size_t& point : points) point = moves[letter == 'b' ? 1 : letter == 'B' ? 2 : 0][point];
    }
    return std::ranges::is_sorted(points);
  };
  const BatchJob job = job_for("<a,b | a^2, b^3, (a*b)^5>");
  const std::vector<std::string> words = nested_words("abAB", {"aa", "bbb", copies("ab", 5)});
  Budget budget;
  ASSERT_EQ(describe(*job.group, budget).order, "60");
  EXPECT_EQ(decided_rightly(job, "coset table", words, fixes_all), words.size());
}

TEST(FlatStages, OnlyRefuteWordsByAQuotient) {
  const BatchJob job = job_for("<a,b | a^2, b^3, (a*b)^7>");
  std::vector<std::string> words = nested_words("abAB", {"aa", "bbb", copies("ab", 7)});
  // The commutator has infinite order, and its order in each small quotient divides one of these.
  for (const int n : {4, 6, 7, 9, 13, 2520}) words.push_back(copies("ABab", n));
  Budget budget;
  ASSERT_EQ(describe(*job.group, budget).forms, "shortlex");
  const auto by_solver = [&](const std::string& word) { return ask(job, "(" + word + ")") == "trivial"; };
  EXPECT_THAT(decided_rightly(job, "coset table", words, by_solver),
              testing::AllOf(testing::Gt(words.size() / 5), testing::Lt(words.size() / 2)));
}

TEST(FlatStages, ReduceAsTheSolverDoes) {
  std::vector<std::string> words = nested_words("abAB", {"aa", "bbb", "abAB"});
  words.push_back(copies("aab", 700));  // Its form may need definitions.
  std::vector<std::string> bracketed;
  bracketed.reserve(words.size());
  for (const std::string& word : words) bracketed.push_back("(" + word + ")");
  // By Dehn's algorithm, a table, an automatic structure, and rules.
  for (const char* group : {"<a,b | >", "<a,b | (a*b*a*b^2*a*b^3)^7>", "<a,b | a^2, b^3, (a*b)^5>",
                            "<a,b | a^2, b^3, (a*b)^7>", "<a,b | a^4, b^6, a^2 = b^3>"}) {
    const BatchJob job = job_for(group, "reduce");
    const Printed expected = run_text(job, as_lines(bracketed));
    const Printed printed = run_text(job, as_lines(words));
    EXPECT_EQ(printed.lines, expected.lines) << group;
    EXPECT_EQ(expected.stages.of("shortlex forms"), 0) << group;
    EXPECT_EQ(printed.stages.of("shortlex forms"), words.size() - 1) << group;
  }
}

}  // namespace
}  // namespace britton::test
