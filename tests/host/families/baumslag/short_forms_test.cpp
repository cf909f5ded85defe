// The forms that are found in machine words, against those of the solver and the naive algorithm.
#include <gmock/gmock.h>

#include "host/words/letters.hpp"
#include "tests/support/naive_britton.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

/// Returns how many forms were found in machine words. Brackets keep a word from that stage.
std::uint64_t expect_solvers_forms(BatchJob job, const std::vector<std::string>& words) {
  std::string flat;
  std::string bracketed;
  for (const std::string& word : words) {
    flat += word + "\n";
    bracketed += "(" + word + ")\n";
  }
  job.threads = 1;
  const Printed printed = run_text(job, flat);
  const Printed expected = run_text(job, bracketed);
  EXPECT_EQ(expected.stages.of("machine words"), 0);
  EXPECT_EQ(printed.messages, expected.messages);
  EXPECT_EQ(printed.lines.size(), words.size());
  for (std::size_t i = 0; i < printed.lines.size() && !testing::Test::HasFailure(); ++i)
    EXPECT_EQ(printed.lines[i], expected.lines[i]) << words[i];
  return printed.stages.of("machine words");
}

class ShortFormsAgree : public testing::TestWithParam<Exponents> {};

TEST_P(ShortFormsAgree, OnRandomAndScrambledWords) {
  Random random(1);
  for (const auto& [family, letters] : {std::pair{"G", "aAtTbB"}, {"G", "aAaAtTtTbB"}, {"BS", "aAtT"}}) {
    const BatchJob job = job_for(GetParam().group(family), "reduce");
    std::vector<std::string> words(static_cast<std::size_t>(trials(400)));
    for (std::string& word : words) {
      word = random_word(random, letters, 40);
      if (random.percent(30))
        word.insert(random.below(word.size()), job.group->workload("scrambled").make(random, 60, false).text);
    }
    EXPECT_GT(expect_solvers_forms(job, words), words.size() * 3 / 4);
  }
}

TEST_P(ShortFormsAgree, AtTheEdgeOfAMachineWord) {
  const std::string am = copies("a", GetParam().m * GetParam().n);
  std::vector<std::string> words;
  for (std::int64_t h = -66; h <= 66; ++h) {
    const std::string t = copies("t", h);
    // Easy words in between keep the stage from pausing.
    for (const std::string& word :
         {am + t, t + am + "t", "a" + t + "A", around(t, am), around(t, am) + "Ba",
          around("b", around(t, am)) + "T", "B" + t + "Atb", copies("Bta", h / 2) + "b"})
      words.insert(words.end(), {word, "a"});
  }
  BatchJob job = job_for(GetParam().group(), "reduce");
  job.limits.digits = 2000;
  EXPECT_GT(expect_solvers_forms(job, words), words.size() * 2 / 3);
}

TEST_P(ShortFormsAgree, WithTheNaiveAlgorithm) {
  const NaiveBritton naive(GetParam().m, GetParam().n);
  const BatchJob job = job_for(GetParam().group(), "reduce");
  Random random(2);
  std::vector<std::string> words(100);
  std::string text;
  for (std::string& word : words) text += (word = random_word(random, "aAtTbB", 12)) + "\n";
  const Printed printed = run_text(job, text);
  Desk desk(*job.group, Budget(), false);
  int checked = 0;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (testing::Value(printed.lines[i], testing::ContainsRegex("[0-9]{5}|[(]"))) continue;
    std::string form = desk.parser.written_out(printed.lines[i] + " = 1");
    invert_as_written(job.group->alphabet, form);
    EXPECT_EQ(naive.is_trivial(form + inverse_letters(words[i])), true) << words[i];
    ++checked;
  }
  EXPECT_GT(checked, 80);
}

INSTANTIATE_TEST_SUITE_P(Divisible, ShortFormsAgree, testing::ValuesIn(baumslag_groups),
                         testing::PrintToStringParamName());
INSTANTIATE_TEST_SUITE_P(Other, ShortFormsAgree,
                         testing::Values(Exponents{2, 3}, Exponents{-3, 2}, Exponents{4, 6}, Exponents{2, 1},
                                         Exponents{6, -2}),
                         testing::PrintToStringParamName());

TEST(ShortForms, ArePrintedInTheUsersGeneratorsAndInEveryFormat) {
  Random random(3);
  std::vector<std::string> words(200);
  for (std::string& word : words) word = random_word(random, "xXyY", 30);
  for (const Format format : {Format::text, Format::jsonl}) {
    BatchJob job = job_for("<x,y | x^(x^y) = x^2>", "reduce");
    job.format = format;
    EXPECT_GT(expect_solvers_forms(job, words), 190);
  }
}

TEST(ShortForms, LeaveTheLimitsAndTheNamesToTheSolver) {
  BatchJob job = job_for("G(2,3)", "reduce");
  job.limits.reduced_length = 10;
  EXPECT_EQ(expect_solvers_forms(job, {copies("at", 20), "at"}), 0);
  EXPECT_THAT(ask(job, copies("at", 20)), testing::HasSubstr("--max-reduced-length"));
  const std::string dense = around("b", copies("att", 200) + copies("TT", 200));
  const Printed printed = run_text(job_for("G(1,2)", "reduce"), "__x := a\n" + dense + "B" + dense + "B\n");
  EXPECT_THAT(printed.lines, testing::ElementsAre(testing::StartsWith("___z1:=")));
}

}  // namespace
}  // namespace britton::test
