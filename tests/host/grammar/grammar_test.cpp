// The canonical grammar, against words that are written out.
#include "host/grammar/grammar.hpp"

#include <gtest/gtest.h>

#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

TEST(Grammar, EqualWordsAreEqualNodes) {
  Budget budget;
  Grammar grammar(3, budget);
  Random random(1);
  Letters u{0};
  Letters v{1};
  for (int trial = 0; trial < trials(400); ++trial) {
    const std::size_t i = random.percent(50) ? u.size() : random.below(u.size() + 1);
    const std::size_t j = random.percent(50) ? 0 : random.below(v.size() + 1);
    const Letters middle(random.below(2) * random.below(9), static_cast<Letter>(random.below(3)));
    const Letters joined = u.substr(0, i) + middle + v.substr(j);
    const Grammar::Node node = grammar.splice(grammar.word(u), i, middle, grammar.word(v), j);
    ASSERT_EQ(node, grammar.word(joined));
    ASSERT_TRUE(grammar.expand(node) == joined);
    const std::size_t margin = random.below(40);
    ASSERT_EQ(node,
              grammar.splice(grammar.word(u), i, middle, grammar.word(v), j, margin, [&](LettersView seam) {
                EXPECT_EQ(seam.size(), std::min(margin, i) + middle.size() + std::min(margin, v.size() - j));
                return Letters(seam);
              }));
    ASSERT_EQ(grammar.common_prefix(node, grammar.word(u)),
              std::ranges::mismatch(joined, u).in1 - joined.begin());
    if (trial % 20 == 0) {
      Grammar copy(3, budget);
      std::array roots{node};
      copy.adopt(grammar, roots);
      ASSERT_EQ(roots[0], copy.word(joined));
    }
    v = std::exchange(u, joined.substr(0, 3000));
  }
}

}  // namespace
}  // namespace britton::test
