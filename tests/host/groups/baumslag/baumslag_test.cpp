// Both algorithms for G(m,n), against the naive one and against answers known by construction.
#include <gtest/gtest.h>

#include "host/groups/catalogue.hpp"
#include "host/tree/launchers.hpp"
#include "host/tree/scaling.hpp"
#include "host/words/letters.hpp"
#include "tests/support/invariants.hpp"
#include "tests/support/naive_britton.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

TreeOptions checked(const BaumslagShape& shape, std::uint32_t leaf_size,
                    Schedule schedule = Schedule::doubling) {
  return {leaf_size, schedule,
          [shape](const TreeCounts&, const auto& snapshot) { check_snapshot(snapshot(), shape); }};
}

std::vector<bool> by_tree(TreeEngine& engine, const std::vector<std::string>& words) {
  Budget budget;
  return engine.are_trivial(std::vector<std::string_view>(words.begin(), words.end()), budget);
}

class Baumslag : public testing::TestWithParam<Exponents> {
 protected:
  /// Words, and the stack algorithm's verdicts, which the naive one confirms where it can.
  void SetUp() override {
    const NaiveBritton naive(GetParam().m, GetParam().n, 2000);
    int confirmed = 0;
    for (int trial = 0; trial < trials(120); ++trial) {
      words.push_back(trial == 0 ? "" : tricky_word(random, GetParam()));
      verdicts.push_back(desk.solver->is_trivial(std::string_view(words.back())));
      const std::optional<bool> expected = naive.is_trivial(words.back());
      ASSERT_EQ(verdicts.back(), expected.value_or(verdicts.back())) << words.back();
      confirmed += expected ? 1 : 0;
    }
    ASSERT_GT(confirmed, trials(60));
    ASSERT_GT(std::count(verdicts.begin(), verdicts.end(), true), trials(40));
    ASSERT_GT(std::count(verdicts.begin(), verdicts.end(), false), trials(10));
  }

  void expect_agreement(TreeEngine& engine) {
    const std::vector<bool> found = by_tree(engine, words);
    for (std::size_t i = 0; i < words.size(); ++i) ASSERT_EQ(found[i], verdicts[i]) << words[i];
  }

  Random random{static_cast<std::uint64_t>(GetParam().m * 100 + GetParam().n)};
  const BaumslagShape shape = GetParam().shape();
  const std::shared_ptr<const GroupSpec> group = make_group(GetParam().group());
  Desk desk{*group, Budget(), false};
  std::vector<std::string> words;
  std::vector<bool> verdicts;
};

TEST_P(Baumslag, ParsedWordsAgreeWithPlainOnes) {
  Word parsed;
  for (std::size_t i = 1; i < words.size(); ++i) {
    Cursor cursor(words[i]);
    parsed.push_back(desk.parser.word(cursor));
    ASSERT_EQ(desk.solver->is_trivial(parsed.back()), verdicts[i]) << words[i];
  }
  EXPECT_EQ(make_tree_engine(Launch::tbb, shape)->are_trivial(parsed, desk.workspace),
            std::vector(verdicts.begin() + 1, verdicts.end()));
}

TEST_P(Baumslag, StrictTreeAgreesAndKeepsItsInvariants) {
  words.resize(static_cast<std::size_t>(trials(40)));
  expect_agreement(*make_tree_engine(Launch::strict, shape, checked(shape, 1)));
  expect_agreement(*make_tree_engine(Launch::strict, shape, checked(shape, 13, Schedule::paper)));
  expect_agreement(*make_tree_engine(Launch::strict, shape, checked(shape, 1000)));
}

TEST_P(Baumslag, TbbTreeAgrees) {
  expect_agreement(*make_tree_engine(Launch::tbb, shape, {1, Schedule::paper, {}}));
  for (const std::uint32_t leaf_size : {0U, 2U, 13U, 100U})
    expect_agreement(*make_tree_engine(Launch::tbb, shape, checked(shape, leaf_size)));
}

TEST_P(Baumslag, CudaTreeAgrees) {
  if (!cuda_status().usable) {
    ASSERT_EQ(cuda_status().description.find("known-answer"), std::string::npos) << cuda_status().description;
    GTEST_SKIP() << cuda_status().description;
  }
  expect_agreement(*make_tree_engine(Launch::cuda, shape, checked(shape, 1, Schedule::paper)));
  for (const std::uint32_t leaf_size : {0U, 1U, 13U})
    expect_agreement(*make_tree_engine(Launch::cuda, shape, checked(shape, leaf_size)));
}

TEST_P(Baumslag, WorkloadsHaveTheirVerdicts) {
  words.clear();
  verdicts.clear();
  for (const Workload& workload : group->workloads) {
    for (const std::size_t length : {1U, 150U, 3000U}) {
      for (const bool spoil : {false, true}) {
        const Sample sample = workload.make(random, length, spoil);
        words.push_back(sample.text);
        verdicts.push_back(desk.solver->is_trivial(std::string_view(sample.text)));
        ASSERT_EQ(verdicts.back(), sample.trivial.value_or(false)) << workload.name << ' ' << sample.text;
      }
    }
  }
  for (const std::uint32_t leaf_size : {0U, 5U})
    expect_agreement(*make_tree_engine(Launch::tbb, shape, {leaf_size, Schedule::doubling, {}}));
}

INSTANTIATE_TEST_SUITE_P(In, Baumslag, testing::ValuesIn(baumslag_groups), testing::PrintToStringParamName());

TEST(Tree, Lemma57IsReachedAndNeeded) {
  for (const Exponents group : {Exponents{2, 4}, Exponents{2, -6}, Exponents{1, -1}}) {
    // No logarithm fixes y at `flat`, and the powers of a that pass through it differ from layer to layer.
    const std::string flat = group.m == 1 ? "a" : "atATAtaT";
    std::string u;
    for (int i = 0; i < 40; ++i) u += "B" + flat + "b" + (i % 3 == 0 ? "t" : "Tat");
    const std::vector<std::string> words{u + "baBT" + inverse_letters(u), u + "baBa" + inverse_letters(u)};
    for (const Schedule schedule : {Schedule::paper, Schedule::doubling}) {
      const auto leaf_size = static_cast<std::uint32_t>(u.size() + 2);
      const auto engine =
          make_tree_engine(Launch::strict, group.shape(), checked(group.shape(), leaf_size, schedule));
      EXPECT_EQ(by_tree(*engine, words), (std::vector{true, false}));
      EXPECT_GT(engine->counts().long_sums, 10);
    }
  }
}

// A wrong candidate costs a round, never a verdict; so the rounds are what tests Lemmas 56 and 57.
TEST(Tree, OneRoundFindsEveryPinchValue) {
  Random random(57);
  for (const Exponents group : baumslag_groups) {
    const std::string m(static_cast<std::size_t>(std::abs(group.m)), group.m > 0 ? 'a' : 'A');
    const std::string n(static_cast<std::size_t>(std::abs(group.n)), group.n > 0 ? 'a' : 'A');
    const std::vector<std::pair<std::string, std::string>> twins{{"tba", "ttb"},
                                                                 {"aBtt", "aaaB"},
                                                                 {"BatATAtaTtbt", "BatATAtaTbat"},
                                                                 {"bt" + m + "B", "b" + n + "tB"},
                                                                 {"BaTb", "BabA"},
                                                                 {"Bab", "Bab"}};
    const auto round_trips = [&](int layers) {
      std::string u;
      std::string v;
      for (int i = 0; i < layers; ++i) {
        const auto& [x, y] = random.pick(twins);
        u += x + "t";
        v += y + "t";
      }
      while (u.size() < v.size()) u += "aA";
      const auto leaf_size = static_cast<std::uint32_t>(u.size());
      const auto engine = make_tree_engine(Launch::strict, group.shape(), {leaf_size, Schedule::paper, {}});
      EXPECT_EQ(by_tree(*engine, {u + inverse_letters(v)}), std::vector{true}) << u;
      return engine->counts().device.round_trips / engine->counts().levels;
    };
    EXPECT_LT(round_trips(300), 250) << group.group();
  }
}

TEST(Tree, ACandidateThatIsNoIntegerCostsNoVerdict) {
  std::string u;
  for (int i = 0; i < 9; ++i) u += "BatATAtaTbT";
  const auto leaf_size = static_cast<std::uint32_t>(u.size() + 1);
  const auto engine =
      make_tree_engine(Launch::strict, {2, 3, true}, checked({2, 3, true}, leaf_size, Schedule::paper));
  EXPECT_EQ(by_tree(*engine, {u + "a" + inverse_letters(u)}), std::vector{false});
  EXPECT_GT(engine->counts().long_sums, 5);
}

TEST(Tree, TheDevicesOwnTestPassesOnTheCpu) {
  std::uint64_t long_sums = 0;
  EXPECT_TRUE(passes_known_answers([&](const BaumslagShape& shape, TreeOptions options) {
    options.observer = [&](const TreeCounts& counts, const auto&) { long_sums += counts.long_sums; };
    return strict_engine(shape, std::move(options));
  }));
  EXPECT_GT(long_sums, 0);
  for (const std::int64_t p : {1, 2}) {
    EXPECT_FALSE(passes_known_answers([p](BaumslagShape shape, TreeOptions options) {
      shape.q += shape.p == p ? 1 : 0;
      return tbb_engine(shape, std::move(options));
    }));
  }
}

TEST(Tree, LaunchesDoNotDependOnTheNumberOfMerges) {
  Random random(1);
  const std::string word = tricky_word(random, {2, 6}) + tricky_word(random, {2, 6});
  const auto launches = [&](std::size_t copies) {
    const auto engine = make_tree_engine(Launch::strict, {2, 3, true});
    by_tree(*engine, std::vector(copies, word));
    return engine->counts().device.launches;
  };
  EXPECT_NEAR(static_cast<double>(launches(40)), static_cast<double>(launches(1)),
              30);  // Collections may fall on other levels.
}

TEST(Tree, LaunchesGrowAsLogNUnderThePapersSchedule) {
  const auto group = make_group("G(1,2)");
  for (const Workload& workload : group->workloads) {
    for (const std::size_t length : {256U, 8192U}) {
      Random random(1);
      const std::string word = workload.make(random, length, false).text;
      const Measurement measurement = measure(*group->shape, word, 1, Schedule::paper, Launch::tbb);
      EXPECT_EQ(measurement.levels.size(), 1 + std::bit_width(word.size() - 1)) << workload.name;
      for (const LevelCost& level : measurement.levels)
        EXPECT_LT(level.device.launches, 3000) << workload.name;
    }
  }
}

TEST(Tree, OnlyTheDoublingScheduleNeedsMoreLaunchesForALongerMerge) {
  const auto last_level = [](std::size_t layers, Schedule schedule) {
    std::string u;
    for (std::size_t i = 0; i < layers; ++i) u += "bt";
    return measure({1, 2, true}, u + inverse_letters(u), 1, schedule, Launch::tbb)
        .levels.back()
        .device.launches;
  };
  EXPECT_LE(last_level(2048, Schedule::paper), last_level(16, Schedule::paper) + 20);
  EXPECT_GT(last_level(2048, Schedule::doubling), last_level(16, Schedule::doubling) + 200);
}

// Example 55 of Mattes and Weiß.
TEST(Stack, TowerWordsAreTowers) {
  for (const char* group : {"G(1,2)", "G(1,3)", "G(1,10)"}) {
    std::string word = "t";
    for (int n = 1; n <= 8; ++n) {
      word = "b" + word + "a" + inverse_letters(word) + "B";
      EXPECT_EQ(word.size(), (4U << n) - 3);
      EXPECT_EQ(ask(group, "solve", word + " = t^tower(" + std::to_string(n) + ")"), "trivial");
      EXPECT_EQ(ask(group, "solve", word + " = t^(tower(" + std::to_string(n) + ") + 1)"), "nontrivial");
    }
  }
}

TEST(Stack, DividesByPAndNotOnlyByQ) {
  EXPECT_EQ(ask("G(2,4)", "solve", "t^-2*a^4*t^2 = a"), "nontrivial");
  EXPECT_EQ(ask("G(2,4)", "solve", "t^-2*a^4*t^2 = T*a^2*t"), "trivial");
}

}  // namespace
}  // namespace britton::test
