// The vector loops against plain ones, in every set of instructions that this processor has.
#include "host/base/vectors.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

/// Calls `check` with texts of every short length, each alone in its allocation so that a sanitizer sees a
/// load past its end. Most bytes are from `usual`, and a few are any at all.
template <class Check>
void for_all_texts(std::string_view usual, Check check) {
  Random random(1);
  for (const Instructions instructions : supported_instructions()) {
    for (int trial = 0; trial < trials(600); ++trial) {
      std::vector<char> text(static_cast<std::size_t>(trial % 150));
      for (char& c : text) c = random.pick(usual);
      if (!text.empty() && random.percent(50))
        text[random.below(text.size())] = static_cast<char>(random.below(256));
      SCOPED_TRACE(std::string(text.begin(), text.end()));
      check(vector_loops_for(instructions), std::string_view(text.data(), text.size()));
    }
  }
}

TEST(Vectors, FindAndCount) {
  for_all_texts("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ\n#\xff", [](const VectorLoops& loops,
                                                                                  std::string_view text) {
    EXPECT_EQ(loops.bytes_before({'\n', '#', ':', '\xff'}, text),
              std::min(text.find_first_of("\n#:\xff"), text.size()));
    EXPECT_EQ(loops.count('\n', text), static_cast<std::size_t>(std::ranges::count(text, '\n')));
  });
}

TEST(Vectors, Balance) {
  for_all_texts("atbATB", [](const VectorLoops& loops, std::string_view text) {
    const bool is_plain = text.find_first_not_of("atbATB") == std::string_view::npos;
    EXPECT_EQ(
        loops.balance({'a', 't', 'b'}, text),
        is_plain ? std::ranges::count(text, 'b') - std::ranges::count(text, 'B') : VectorLoops::unbalanced);
  });
}

TEST(Vectors, PlainLines) {
  for_all_texts("atbATBatbATBatbATB\n", [](const VectorLoops& loops, std::string_view text) {
    std::vector<std::size_t> expected;
    std::vector<bool> balances;
    for (std::size_t begin = 0, end = 0; (end = text.find_first_not_of("atbATB", begin)) < text.size();
         begin = end + 1) {
      if (end == begin || text[end] != '\n') break;
      expected.push_back(end + 8);
      const std::string_view line = text.substr(begin, end - begin);
      balances.push_back(std::ranges::count(line, 'b') == std::ranges::count(line, 'B'));
    }
    std::vector<std::size_t> starts(text.size() / 2);
    std::array<bool, 100> balanced{};
    starts.resize(loops.plain_lines({'a', 't', 'b'}, text, 7, starts.data(), balanced.data()));
    EXPECT_EQ(starts, expected);
    EXPECT_EQ(std::vector<bool>(balanced.begin(), balanced.begin() + std::ssize(starts)), balances);

    LetterTable table{};
    for (const char name : std::string_view("atbATB"))
      table[static_cast<std::size_t>(name - 64)] = static_cast<char>(name + 1);
    std::vector<char> letters(text.size() + VectorLoops::group);
    starts.resize(text.size() / 2);
    starts.resize(loops.named_lines(table, text, 7, starts.data(), letters.data()));
    ASSERT_EQ(starts, expected);
    for (std::size_t i = 0; !starts.empty() && i + 7 < starts.back(); ++i)
      EXPECT_EQ(letters[i], text[i] == '\n' ? 0 : text[i] + 1);
  });
}

TEST(Vectors, AreBalanced) {
  for_all_texts("aAbBbB\n", [](const VectorLoops& loops, std::string_view text) {
    std::vector<std::size_t> ends;
    std::vector<bool> expected;
    for (std::size_t begin = 0; begin <= text.size(); begin = ends.back()) {
      const std::string_view part = text.substr(begin, text.find('\n', begin) - begin);
      ends.push_back(begin + part.size() + 1);
      expected.push_back(std::ranges::count(part, 'b') == std::ranges::count(part, 'B'));
    }
    std::array<bool, 200> found{};
    loops.are_balanced('b', text, ends, found.data());
    EXPECT_EQ(std::vector<bool>(found.begin(), found.begin() + std::ssize(ends)), expected);
  });
}

TEST(Vectors, Mark) {
  for_all_texts("az`{AZ@[_^1\x80", [](const VectorLoops& loops, std::string_view text) {
    std::array<std::uint64_t, 3> expected{};
    for (std::size_t i = 0; i < text.size(); ++i)
      expected[i / 64] |= std::uint64_t{is_name_start(text[i])} << i % 64;
    std::array<std::uint64_t, 3> masks{};
    loops.mark({{{'a', 'z'}, {'A', 'Z'}, {'_', '_'}}}, text, masks.data());
    EXPECT_EQ(masks, expected);
  });
}

}  // namespace
}  // namespace britton::test
