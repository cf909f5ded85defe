#include <fmt/format.h>
#include <gmock/gmock.h>

#include "host/families/higman/pinches.hpp"
#include "host/families/higman/stack.hpp"
#include "host/query/catalogue.hpp"
#include "host/words/letters.hpp"
#include "tests/support/naive_britton.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

/// Words here have a for a1, b for a2, and so on.
class Higman : public testing::TestWithParam<std::pair<int, int>> {
 protected:
  [[nodiscard]] std::string spell(const std::string& word, int rotation = 0) const {
    std::string text = "1";
    for (const char c : word)
      text += fmt::format("*a{}{}", ((c | 0x20) - 'a' + rotation) % n + 1, c < 'a' ? "^-1" : "");
    return text;
  }
  [[nodiscard]] std::string letter(std::size_t i) const {
    return {static_cast<char>('a' + i % static_cast<std::size_t>(n))};
  }

  /// Often with a tower word in it.
  std::string random_word(std::size_t parts) {
    std::string word;
    for (; parts > 0; --parts) {
      std::size_t p = random.below(100) + 100;
      std::string part = letter(p);
      for (std::size_t i = random.percent(30) ? random.below(7) : 0; i > 0; --i)
        part = around(part, letter(--p));
      word += random.percent(50) ? part : inverse_letters(part);
    }
    return word;
  }

  std::string product_of_relators() {
    std::string word;
    for (int i = 0; i < 6; ++i) {
      const std::size_t p = random.below(100);
      std::string relator = around(letter(p + 1), letter(p)) +
                            inverse_letters(std::string(static_cast<std::size_t>(q), letter(p)[0]));
      if (random.percent(30))
        relator =
            around(around(inverse_letters(letter(p + 1)), letter(p)), letter(p)) + inverse_letters(letter(p));
      std::rotate(relator.begin(),
                  relator.begin() + static_cast<std::ptrdiff_t>(random.below(relator.size())), relator.end());
      word.insert(random.below(word.size() + 1), around(random_word(random.below(4)), relator));
    }
    return word;
  }

  const int n = GetParam().first;
  const int q = GetParam().second;
  const BatchJob job = job_for(fmt::format("Higman({},{})", n, q));
  Random random{static_cast<std::uint64_t>(n * 100 + q)};
};

TEST_P(Higman, TowerWordsAreTowers) {
  std::string word = letter(20);
  for (std::size_t i = 1; i <= 10; ++i) {
    word = around(word, letter(20 - i));
    EXPECT_EQ(ask(job, fmt::format("{} = ({})^tower({})", spell(word), spell(letter(20 - i)), i)), "trivial");
    EXPECT_EQ(ask(job, fmt::format("{} = ({})^(tower({}) - 1)", spell(word), spell(letter(20 - i)), i)),
              "nontrivial");
  }
}

TEST_P(Higman, PinchesLeaveAnEqualAndShorterWord) {
  Workspace workspace(static_cast<Generator>(n), q);
  HigmanStack stack(workspace.circuit, static_cast<Generator>(n));
  HigmanPinches pinches(static_cast<Generator>(n), q);
  const auto as_array = [](std::string word) {
    for (char& c : word) c = to_letter(static_cast<Generator>((c | 0x20) - 'a'), c >= 'a');
    return word;
  };
  for (std::int64_t trial = 0; trial < trials(200); ++trial) {
    // The exponent passes the greatest that is pinched, and the longest words take several pieces.
    const std::string power = around(copies("b", trial % 25), copies("a", between(random, -3, 3)));
    const std::string word = as_array(random_word(random.below(trial % 20 == 0 ? 300 : 5)) +
                                      around(copies("B", trial % 27), power) + product_of_relators());
    stack.clear();
    pinches.push_shortened(word, stack, workspace.budget);
    for (const char letter : inverse_letters(word)) stack.push(from_letter(letter));
    ASSERT_TRUE(stack.is_identity());
  }
  const std::uint64_t before = workspace.budget.steps();
  pinches.push_shortened(as_array(copies(around("b", "a") + copies("A", q), 100)), stack, workspace.budget);
  EXPECT_LT(workspace.budget.steps() - before, 5);
}

TEST_P(Higman, ProductsOfRelatorsAndNearMisses) {
  for (int trial = 0; trial < trials(100); ++trial) {
    const std::string word = product_of_relators();
    ASSERT_EQ(ask(job, spell(word)), "trivial") << word;
    ASSERT_EQ(ask(job, spell(spoiled(random, word, letter(random.below(100))[0]))), "nontrivial") << word;
  }
}

TEST_P(Higman, RotatingTheGeneratorsChangesNoVerdict) {
  int trivial = 0;
  for (int trial = 0; trial < trials(200); ++trial) {
    const std::string word = around(random_word(random.below(3)),
                                    product_of_relators() + (random.percent(70) ? "a" : random_word(1)));
    std::string text;
    for (int rotation = 0; rotation < n; ++rotation)
      text += fmt::format("[{}, {}]\n", spell(word, rotation), spell("a", rotation));
    const std::vector<std::string> verdicts = run_text(job, text).lines;
    ASSERT_THAT(verdicts, testing::Each(verdicts[0])) << word;
    trivial += verdicts[0] == "trivial" ? 1 : 0;
  }
  EXPECT_GT(trivial, 3);
}

TEST_P(Higman, NeighboursGenerateASolitarGroup) {
  const NaiveBritton naive(1, q);
  for (int trial = 0; trial < trials(100); ++trial) {
    const std::string word = tricky_word(random, {1, q}, false);
    std::string renamed = word;
    for (char& c : renamed) c = c == 't' ? 'b' : c == 'T' ? 'B' : c;
    ASSERT_EQ(ask(job, spell(renamed, trial)) == "trivial", naive.is_trivial(word)) << word;
  }
}

TEST_P(Higman, ReducedWordsReadBack) {
  const BatchJob reduce = job_for(job.group->name, "reduce");
  for (int trial = 0; trial < trials(100); ++trial) {
    const std::string word = spell(random_word(random.below(8)) + product_of_relators());
    const std::string form = ask(reduce, word);
    ASSERT_EQ(ask(job, fmt::format("{} = {}", form, word)), "trivial") << form;
    ASSERT_EQ(form == "1", ask(job, word) == "trivial") << word;
  }
}

TEST_P(Higman, EqualElementsHaveOneFormAndOneHash) {
  const BatchJob reduce = job_for(job.group->name, "reduce");
  Desk desk(*job.group, Budget(), false);
  const auto hash = [&](const std::string& text) {
    Cursor cursor = desk.parser.begin_query(text);
    return desk.solver->hash(desk.parser.word(cursor));
  };
  for (int trial = 0; trial < trials(150); ++trial) {
    // Many of these pass powers on, or lie in one side.
    std::string front;
    const std::size_t first = random.below(100);
    for (std::size_t i = random.below(12); i > 0; --i)
      front += copies(letter(first + random.below(trial % 2 == 0 ? 3 : 100)), between(random, -2, 2));
    const std::string trivial = product_of_relators();
    const std::size_t cut = random.below(trivial.size());
    const std::string back = random_word(random.below(3));
    const std::string u = spell(front + trivial.substr(0, cut) + back);
    const std::string v = spell(front + inverse_letters(trivial.substr(cut)) + back);
    const std::string form = ask(reduce, u);
    ASSERT_EQ(ask(reduce, v), form) << u << " = " << v;
    ASSERT_EQ(hash(u), hash(v)) << u << " = " << v;
    ASSERT_NE(hash(u), hash(v + "*a2")) << v;
    const std::size_t last = form.rfind(';') + 1;
    ASSERT_EQ(ask(job, form.substr(0, last) + u + " = " + form.substr(last)), "trivial") << u;
  }
}

TEST_P(Higman, WorkloadsHaveTheirVerdicts) {
  for (const Workload& workload : job.group->workloads) {
    for (const bool spoil : {false, true})
      EXPECT_EQ(ask(job, workload.make(random, 5000, spoil).text), spoil ? "nontrivial" : "trivial")
          << workload.name;
  }
}

INSTANTIATE_TEST_SUITE_P(In, Higman,
                         testing::Values(std::pair{4, 2}, std::pair{4, 3}, std::pair{5, 2}, std::pair{7, 6}),
                         [](const auto& group) {
                           return fmt::format("{}_{}", group.param.first, group.param.second);
                         });

TEST(HigmanGroups, AUniqueFormOutOfAllProportionIsNotPrinted) {
  BatchJob job = job_for("Higman", "reduce");
  EXPECT_EQ(ask(job, "(a2*a3^-2*a1)^2"), "a3^-2*a1^16*a3^-2*a1^1048576*a2^20");
  job.limits.circuit = 100'000;
  EXPECT_THAT(ask(job, "(a2*a3^-2*a1)^1000"), testing::StartsWith("a2*a3^-2*a1*a2*a3^-2*a1*"));
}

TEST(HigmanGroups, HaveNoTorsionAndNorHaveTheHydraGroups) {
  EXPECT_THAT(run_text(job_for("Higman", "order"), "a2*a1*A2*A1^2\na1*a3\n(a1*a2*a3*a4)^(10^30)").lines,
              testing::ElementsAre("1", "infinite", "infinite"));
  for (const char* hydra : {"Hydra(2)", "HydraHNN(2)"}) {
    EXPECT_THAT(run_text(job_for(hydra, "order"), "T*a2*t*A1*A2\n[a2, t]").lines,
                testing::ElementsAre("1", "infinite"));
  }
}

TEST(HigmanGroups, RefusalsGiveTheirReason) {
  EXPECT_THAT([] { make_group("Higman(3,2)"); },
              testing::ThrowsMessage<UsageError>(testing::HasSubstr("trivial")));
  BatchJob job = job_for("Higman");
  job.engine = Engine::tbb;
  EXPECT_THAT([&] { ask(job, "a1"); },
              testing::ThrowsMessage<UsageError>(testing::HasSubstr("only the stack algorithm")));
}

}  // namespace
}  // namespace britton::test
