// The window for m > 1: what it leaves of a word must be that word, and Britton-reduced.
#include "kernels/baumslag/path_window.hpp"

#include <gtest/gtest.h>

#include "host/words/letters.hpp"
#include "tests/support/naive_britton.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

class PathWindowKeeps : public testing::TestWithParam<Exponents> {};

TEST_P(PathWindowKeeps, TheElementWhereverItStops) {
  const auto [m, n] = GetParam();
  const PathWindow window(m, n);
  const NaiveBritton naive(m, n);
  Random random(1);
  const std::vector<std::string> relators{around("t", copies("a", m)) + copies("A", n), "baBT"};
  std::array<int, 2> stopped{};
  int identities = 0;
  for (int trial = 0; trial < trials(600); ++trial) {
    std::string word = scramble(random, 1 + random.below(150), "aAtTbB", relators);
    const std::array strains{copies(random.pick(std::array{"at", "aT", "T", "Ba"}), between(random, 0, 40)),
                             around("b", copies("a", between(random, -40, 40))),
                             random_word(random, "aAtTbB", 9)};
    if (trial % 2 == 0) word.insert(random.below(word.size()), random.pick(strains));
    std::array<PathFrame, 12> frames{};
    const PathWindow::End end =
        window.read(frames.data(), &frames.back(), std::string_view(word), 0, word.size());
    ASSERT_GT(end.next, 0);
    ++stopped[end.next < word.size() ? 1 : 0];
    if (magnitude(end.top->k) > 100'000 || magnitude(end.ts) > 100'000) continue;
    std::string left;
    for (const PathFrame* frame = frames.data(); frame <= end.top; ++frame) {
      left += copies("b", frame->beta);
      for (int place = frame->length; place-- > 0;) {
        const auto [r, sign] = window.digit(frame->path, place);
        left += copies("a", r) + copies("t", sign);
      }
      left += copies("a", frame->k);
    }
    const std::string read = word.substr(0, end.next);
    ASSERT_EQ(naive.is_trivial(left + copies("t", end.ts) + inverse_letters(read)), true) << word;
    if (end.ts != 0 || naive.is_trivial(read) != true) continue;
    ASSERT_EQ(left, "") << word;
    ++identities;
  }
  EXPECT_GT(std::ranges::min(stopped), trials(20));
  EXPECT_GT(identities, trials(150));
}

INSTANTIATE_TEST_SUITE_P(In, PathWindowKeeps,
                         testing::Values(Exponents{2, 2}, Exponents{2, 4}, Exponents{2, 6}, Exponents{3, -6},
                                         Exponents{5, 15}, Exponents{2, 256}),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace britton::test
