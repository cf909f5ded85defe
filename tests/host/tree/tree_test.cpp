// The tree algorithm's rounds and launches, on words that are made to reach its lemmas.
#include <gtest/gtest.h>

#include "host/query/catalogue.hpp"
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
          make_tree_engine(Launch::strict, group.shape(), checked(group.shape(), leaf_size, schedule, 0));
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

TEST(Tree, OnlyDoublingRoundsInBulkNeedMoreLaunchesForALongerMerge) {
  const auto launches = [](int layers, Schedule schedule, std::uint32_t short_digits) {
    const std::string u = copies("bt", layers);
    const auto engine = make_tree_engine(Launch::strict, {1, 2, true},
                                         {.leaf_size = static_cast<std::uint32_t>(u.size()),
                                          .schedule = schedule,
                                          .short_digits = short_digits});
    EXPECT_EQ(by_tree(*engine, {u + inverse_letters(u)}), std::vector{true});
    return engine->counts().device.layers;
  };
  EXPECT_EQ(launches(8192, Schedule::paper, 0), launches(512, Schedule::paper, 0));
  EXPECT_EQ(launches(2048, Schedule::doubling, 256), launches(32, Schedule::doubling, 256));
  EXPECT_GT(launches(2048, Schedule::doubling, 0), launches(32, Schedule::doubling, 0) + 200);
}

TEST(Tree, NoThreadWalksALongMarking) {
  const auto group = make_group("G(1,2)");
  for (const char* family : {"retest", "heights", "lifted"}) {
    const auto depth = [&](std::size_t length) {
      Random random(1);
      const auto engine = make_tree_engine(Launch::strict, *group->shape, {.schedule = Schedule::paper});
      EXPECT_TRUE(by_tree(*engine, {group->workload(family).make(random, length, false).text})[0]);
      return engine->counts().device.depth;
    };
    // The numbers get sixteen times as long.
    EXPECT_LT(depth(1 << 17), 5 * depth(1 << 13) / 2) << family;
  }
}

TEST(Tree, AMillionLettersTakeFewLaunchesAndRoundTrips) {
  const auto group = make_group("G(1,2)");
  for (const Workload& workload : group->workloads) {
    Random random(1);
    const Sample sample =
        workload.make(random, static_cast<std::size_t>(std::min(trials(1000), 1000)) * 1000, false);
    const auto engine = make_tree_engine(Launch::strict, *group->shape, {.leaf_size = 256});
    EXPECT_EQ(by_tree(*engine, {sample.text})[0], sample.trivial.value_or(false));
    const bool is_small =
        workload.name == "random" || workload.name == "scrambled" || workload.name == "onion";
    EXPECT_LE(engine->counts().device.round_trips, is_small ? 60 : 600) << workload.name;
    EXPECT_LE(engine->counts().device.launches, is_small ? 500 : 6000) << workload.name;
  }
}

TEST(Tree, LongHeightsCostLinearWorkAndMemory) {
  for (const char* spelling : {"G(1,2)", "G(2,6)"}) {
    const auto group = make_group(spelling);
    for (const char* family : {"heights", "lifted"}) {
      const auto cost = [&](std::size_t length) {
        Random random(1);
        const auto engine = make_tree_engine(Launch::strict, *group->shape, {.leaf_size = 256});
        EXPECT_EQ(by_tree(*engine, {group->workload(family).make(random, length, false).text}),
                  std::vector{true});
        return engine->counts().device;
      };
      const bulk::Counters small = cost(50'000);
      const bulk::Counters large = cost(200'000);
      EXPECT_LT(large.work, 7 * small.work) << family << " in " << spelling;
      EXPECT_LT(large.peak_bytes, 7 * small.peak_bytes) << family << " in " << spelling;
    }
  }
}

TEST(Tree, ZigzagReachesLemma57InTheFirstGroupAtLinearCost) {
  const auto group = make_group("G(1,2)");
  const auto total = [&](std::size_t length) {
    Random random(1);
    const Measurement measurement =
        measure(*group->shape, group->workload("zigzag").make(random, length, false).text, 1, Schedule::paper,
                Launch::tbb);
    EXPECT_TRUE(measurement.trivial);
    EXPECT_GT(measurement.total.long_sums, length / 20);
    return measurement.total.device.work;
  };
  EXPECT_LT(total(8000), 6 * total(2000));
}

// Long merges, in which numbers pass from group to group of positions, with one spoiled letter or none.
TEST(Tree, ThreadsFindTheEndOfALongMerge) {
  Random random(60);
  for (const Exponents exponents : baumslag_groups) {
    const auto group = make_group(exponents.group());
    std::vector<std::string> words;
    for (int trial = 0; trial < trials(6); ++trial) {
      const std::string word =
          group->workload(trial % 2 == 0 ? "zigzag" : "onion").make(random, 4000, false).text;
      words.push_back(trial % 3 == 0 ? word : spoiled(random, word, "atT"[random.below(3)]));
    }
    for (const Launch launch : {Launch::strict, Launch::tbb}) {
      const std::vector<bool> verdicts =
          by_tree(*make_tree_engine(launch, *group->shape, checked(*group->shape, 700)), words);
      for (std::size_t i = 0; i < words.size(); ++i)
        ASSERT_EQ(verdicts[i], i % 3 == 0) << group->name << ' ' << words[i];
    }
  }
}

TEST(Tree, ThreadsThatFindNoRoomForTheirMarkingsAreRunAgain) {
  const auto group = make_group("G(1,2)");
  Desk desk(*group, Budget(), false);
  // One level makes 3,000 markings of 100 digits, far more than it first has room for.
  const auto parse = [&](const std::string& text) {
    Cursor cursor(text);
    return desk.parser.word(cursor);
  };
  Word words;
  std::vector<Word> expected;
  for (int i = 0; i < 3000; ++i) {
    words.push_back(parse("a^(7^100)*t*a^(2^" + std::to_string(1000 + i) + ")*T"));
    expected.push_back({parse("a^(7^100 + 2^" + std::to_string(1001 + i) + ")")});
  }
  for (const Launch launch : {Launch::strict, Launch::tbb}) {
    const auto engine = make_tree_engine(launch, *group->shape);
    EXPECT_TRUE(engine->reduce(words, desk.workspace) == expected);
    EXPECT_EQ(engine->counts().bulk_rounds, 0);
  }
}

TEST(Tree, PartialSumsOfThreadsDoNotUseUpTheCircuitsLimit) {
  Random random(1);
  std::string word = "a";
  for (int i = 0; i < 3000; ++i)
    word += "*a^(7^" + std::to_string(random.below(130)) + ")*t^" +
            std::to_string(static_cast<int>(random.below(81)) - 40);
  BatchJob job = job_for("G(1,2)");
  job.engine = Engine::tbb;
  job.limits.circuit = 30'000;
  EXPECT_EQ(ask(job, word), "nontrivial");
}

TEST(Tree, OnlyEasyWordsAreTakenWhereThatIsAsked) {
  const auto group = make_group("G(1,2)");
  const auto engine = make_tree_engine(Launch::tbb, *group->shape, {.only_if_easy = true});
  for (const Workload& workload : group->workloads) {
    Random random(1);
    const std::string word = workload.make(random, 200'000, false).text;
    if (workload.name == "scrambled") {
      EXPECT_EQ(by_tree(*engine, {word}), std::vector{true});
    } else {
      EXPECT_THROW(by_tree(*engine, {word}), Undecided) << workload.name;
    }
  }
}

}  // namespace
}  // namespace britton::test
