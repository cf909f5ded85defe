// The tree algorithm's rounds and launches, on words that are made to reach its lemmas.
#include <gtest/gtest.h>

#include "host/groups/catalogue.hpp"
#include "host/tree/known_answers.hpp"
#include "host/tree/launchers.hpp"
#include "host/tree/scaling.hpp"
#include "host/words/letters.hpp"
#include "tests/support/invariants.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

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

}  // namespace
}  // namespace britton::test
