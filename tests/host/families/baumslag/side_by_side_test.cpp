// The vector lanes at every width that the processor has, against the naive algorithm.
#include "host/families/baumslag/side_by_side.hpp"

#include <gtest/gtest.h>

#include "host/families/baumslag/lane_stacks.hpp"
#include "host/words/letters.hpp"
#include "tests/support/naive_britton.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

/// Fractions of 16 and 32 bits, either way up, and paths with digits of 2 to 9 bits.
constexpr std::array<Exponents, 18> groups_for_lanes{{{1, 2},
                                                      {-1, 2},
                                                      {2, 1},
                                                      {1, 3},
                                                      {1, 4},
                                                      {1, -6},
                                                      {-3, 1},
                                                      {1, 32},
                                                      {1, 33},
                                                      {1, 1},
                                                      {1, -1},
                                                      {2, 4},
                                                      {2, 6},
                                                      {2, 3},
                                                      {-3, 2},
                                                      {3, -3},
                                                      {5, 12},
                                                      {2, 256}}};

std::vector<Instructions> with_lanes() {
  std::vector<Instructions> all;
  std::ranges::copy_if(supported_instructions(), std::back_inserter(all),
                       [](Instructions instructions) { return path_lanes(1, 2, instructions).has_value(); });
  return all;
}

using Verdicts = std::vector<std::optional<bool>>;

/// The words go to the lanes in turn.
Verdicts in_lanes(const LaneStacks& stacks, std::size_t depth, const std::vector<std::string>& words) {
  std::vector<std::string> streams(stacks.lanes);
  std::vector<std::size_t> ends;
  for (const std::string& word : words) {
    std::string& stream = streams[ends.size() % stacks.lanes];
    ends.push_back(stream.append(word).size());
    stream += '\0';
  }
  const std::size_t steps = (std::ranges::max(ends) / LaneStreams::tile + 1) * LaneStreams::tile;
  std::string text;
  for (const std::string& stream : streams) text += stream + std::string(steps - stream.size(), '\0');
  std::vector<std::uint32_t> identities(steps);
  std::vector<std::uint32_t> failures(steps);
  stacks.read({text.data(), steps, steps}, depth, {identities.data(), failures.data()});
  Verdicts verdicts(words.size());
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::uint32_t lane = 1U << i % stacks.lanes;
    if ((failures[ends[i]] & lane) == 0) verdicts[i] = (identities[ends[i]] & lane) != 0;
  }
  return verdicts;
}

/// Of both kinds, at every width.
std::vector<LaneStacks> all_stacks(Exponents group) {
  std::vector<LaneStacks> all;
  for (const Instructions instructions : with_lanes()) {
    for (const auto make : {affine_lanes, path_lanes}) {
      if (const std::optional<LaneStacks> stacks = make(group.m, group.n, instructions))
        all.push_back(*stacks);
    }
  }
  return all;
}

Verdicts naive_verdicts(Exponents group, const std::vector<std::string>& words) {
  Verdicts verdicts;
  for (const std::string& word : words)
    verdicts.push_back(NaiveBritton(group.m, group.n, 300).is_trivial(word));
  return verdicts;
}

/// Returns the share of the trivial words that have a verdict, or that of the others if it is less.
double share_decided(const Verdicts& found, const Verdicts& expected, const std::vector<std::string>& words) {
  std::array<double, 2> given{};
  std::array<double, 2> decided{};
  for (std::size_t i = 0; i < words.size(); ++i) {
    EXPECT_TRUE(!found[i] || !expected[i] || found[i] == expected[i]) << words[i];
    ++given[expected[i] == true ? 1 : 0];
    if (found[i]) ++decided[expected[i] == true ? 1 : 0];
  }
  return std::min(decided[0] / given[0], decided[1] / given[1]);
}

std::string relator_of(Exponents group) { return around("t", copies("a", group.m)) + copies("A", group.n); }

/// For each number and stack of a lane, a word that strains it more as i grows. Some differ from 1 only by a
/// multiple of the size of a lane.
std::vector<std::string> strains(Exponents group, std::int64_t i) {
  const std::string am = copies("a", group.m);
  const std::string an = copies("a", group.n);
  std::vector<std::string> words;
  for (const std::int64_t sign : {1, -1}) {
    const std::string t = copies("t", sign);
    for (const std::string& outer :
         {copies(t, i), copies("a" + t, i), copies("A" + t, i), copies("b" + t, i), copies("Ba" + t, i)})
      words.insert(words.end(), {around(outer, relator_of(group)), around(outer, am)});
    const std::string pinched = around("b", copies("a", sign * i));
    words.insert(words.end(),
                 {pinched + copies(t, -i), around("B", copies(t, i)) + copies("A", sign * i),
                  around(an, pinched) + around(an, copies(t, -i)), around(copies("b", sign * i), "a"),
                  around("B", copies(t, i) + "a") + copies("A", sign * i)});
    for (const std::int64_t h : {3, 4, 6, 7}) {
      const std::string high = copies(t, h);
      words.insert(words.end(), {around(high, copies("a", 2 * i)),
                                 around(high, around("B", copies("t", i)) + copies("A", i)),
                                 around("b", around(high, copies("A", i))),
                                 copies(around("b", around(high, "aaaa")), i == 32 ? 128 : i % 4)});
    }
  }
  return words;
}

/// Scrambled words of mixed lengths, of which half have a letter changed.
std::vector<std::string> mixed_words(Random& random, Exponents group, bool with_b, int count) {
  std::vector<std::string> relators{relator_of(group)};
  if (with_b) relators.emplace_back("baBT");
  const std::string_view letters = with_b ? "aAtTbB" : "aAtT";
  std::vector<std::string> words(static_cast<std::size_t>(count));
  for (std::string& word : words) {
    word = scramble(random, 1 + random.below(random.percent(2) ? 600 : 60), letters, relators);
    if (random.percent(50)) word.replace(random.below(word.size()), 1, random_word(random, letters, 2));
    if (random.percent(2)) word.clear();
  }
  return words;
}

class SideBySideAgrees : public testing::TestWithParam<Exponents> {};

TEST_P(SideBySideAgrees, OnScrambledWords) {
  Random random(1);
  for (const std::size_t depth : {0U, 8U, 32U}) {
    const std::vector<std::string> words = mixed_words(random, GetParam(), depth > 0, trials(1000));
    const Verdicts expected = naive_verdicts(GetParam(), words);
    for (const LaneStacks& stacks : all_stacks(GetParam()))
      EXPECT_GT(share_decided(in_lanes(stacks, depth, words), expected, words), 0.6);
  }
}

TEST_P(SideBySideAgrees, AtEachEdgeOfALane) {
  // In every lane a hard word is followed by easy ones, which must not suffer from it.
  std::vector<std::string> words;
  for (std::int64_t i = 1; i <= 35; ++i) {
    for (const std::string& word : strains(GetParam(), i)) words.insert(words.end(), {word, "baBT", "bAB"});
  }
  const Verdicts expected = naive_verdicts(GetParam(), words);
  for (const LaneStacks& stacks : all_stacks(GetParam())) {
    for (const std::size_t depth : {8U, 32U}) {
      const Verdicts found = in_lanes(stacks, depth, words);
      EXPECT_GT(share_decided(found, expected, words), 0.5);
      EXPECT_GT(std::ranges::count(found, std::optional<bool>()), 100);
      for (std::size_t i = 0; i < words.size(); i += 3) ASSERT_TRUE(found[i + 1] && found[i + 2]) << words[i];
    }
  }
}

INSTANTIATE_TEST_SUITE_P(SideBySide, SideBySideAgrees, testing::ValuesIn(groups_for_lanes),
                         testing::PrintToStringParamName());

TEST(SideBySide, DealsOutWordsOfAnyLengthsAndInAnyNumber) {
  Random random(1);
  for (const auto& [group, with_b] : {std::pair{Exponents{1, 2}, true}, {{2, 3}, true}, {{3, 2}, false}}) {
    // The last takes several rounds.
    for (const int count : {1, 5, 40, 300, 12'000}) {
      const std::vector<std::string> words = mixed_words(random, group, with_b, count);
      const Verdicts expected = naive_verdicts(group, words);
      WordArray array;
      for (const std::string& word : words) array.add_copy(word);
      std::vector<std::uint32_t> places;
      for (std::uint32_t i = 0; i < words.size(); ++i) {
        if (i % 7 != 6) places.push_back(i);
      }
      for (const Instructions instructions : with_lanes()) {
        std::vector<Triviality> verdicts(words.size(), Triviality::open);
        Budget budget;
        side_by_side(group.m, group.n, with_b, instructions)->decide({array, places, verdicts}, budget);
        Verdicts found(words.size());
        for (std::size_t i = 0; i < words.size(); ++i) {
          if (verdicts[i] != Triviality::open) found[i] = verdicts[i] == Triviality::trivial;
          ASSERT_TRUE(i % 7 != 6 || !found[i]);
        }
        const double share = share_decided(found, expected, words);
        EXPECT_TRUE(count < 1000 || share > 0.75) << share;
      }
    }
  }
}

bool gets_through(const LaneStacks& stacks, std::size_t depth, const std::string& word) {
  return in_lanes(stacks, depth, {word})[0].has_value();
}

TEST(SideBySide, ReachesExactlyAsFarAsItsLanes) {
  for (const Instructions instructions : with_lanes()) {
    const auto expect_edge = [](const std::optional<LaneStacks>& stacks, std::int64_t last, auto word) {
      ASSERT_TRUE(stacks);
      EXPECT_TRUE(gets_through(*stacks, 8, word(last))) << word(last);
      EXPECT_FALSE(gets_through(*stacks, 8, word(last + 1))) << word(last + 1);
    };
    const auto deep = [](std::int64_t i) { return around(copies("bt", i), ""); };
    const auto high = [](std::int64_t i) { return around(copies("t", i), "a"); };
    const auto low = [](std::int64_t i) { return around(copies("T", i), "a"); };
    const auto binary = affine_lanes(1, 2, instructions);
    expect_edge(binary, 8, deep);
    expect_edge(binary, 7, high);
    expect_edge(binary, 6, low);
    expect_edge(binary, 255, [](std::int64_t i) { return copies("a", i); });
    expect_edge(binary, 256, [](std::int64_t i) { return copies("A", i); });
    expect_edge(binary, 4095, [](std::int64_t i) { return copies("t", i); });
    const auto ternary = affine_lanes(1, 3, instructions);
    expect_edge(ternary, 7, high);
    expect_edge(ternary, 6, low);
    expect_edge(ternary, (1 << 30) / 1594323, [](std::int64_t i) { return "ttttttt" + copies("a", i); });
    const auto paths = path_lanes(2, 6, instructions);
    expect_edge(paths, 8, deep);
    expect_edge(paths, 10, [](std::int64_t i) { return copies("at", i); });
    expect_edge(paths, 10, [](std::int64_t i) { return around("B", copies("t", i)); });
    expect_edge(paths, 10, [](std::int64_t i) { return around("b", copies("A", i)); });
    expect_edge(path_lanes(1, 16, instructions), 0,
                [](std::int64_t i) { return "aTTTTT" + copies("a", i) + "A"; });
    // Frames that never come back do not count.
    EXPECT_TRUE(gets_through(paths.value(), 8, copies("bt", 100)));
  }
}

}  // namespace
}  // namespace britton::test
